-- A Wireshark dissector for Picket's frames. docs/results.md lists the fields.
--
--   tshark -X lua_script:picket.lua -r frames.pcap
--
-- To load it every time, copy it to the folder that Help > About > Folders names for personal Lua plugins.

local PAN_ID = 0x504b
local STAMP_BYTES, TAG_BYTES = 6, 8
local STAMP_SECONDS = 1024e-6
local SILENCE_BYTES = 24
local NO_ROUTE = 0xffff
local CALL_FLAG, LOST_FLAG, MOVED_FLAG = 2, 4, 8
-- On the air, a report's urgency is in the top bits of its `hops`.
local URGENCY_MASK, HOPS_MASK = 0xc000, 0x3fff

local picket = Proto("picket", "Picket")
picket.prefs.interval = Pref.bool("Tracking policy is interval", false, "Shows the two ends of each sender's interval")

local damaged = ProtoExpert.new("picket.damaged", "Not as Picket writes it", expert.group.MALFORMED, expert.severity.WARN)
picket.experts = { damaged }

local fields = {}

local function field(kind, name, label, ...)
  fields[#fields + 1] = ProtoField[kind]("picket." .. name, label, ...)
  return fields[#fields]
end

local TYPES = {
  u8 = { "uint8", 1, "le_uint" },
  i8 = { "int8", 1, "le_int" },
  u16 = { "uint16", 2, "le_uint" },
  i16 = { "int16", 2, "le_int" },
  u32 = { "uint32", 4, "le_uint" },
  i32 = { "int32", 4, "le_int" },
  f32 = { "float", 4, "le_float" },
}

local MASKS = { ["report.collected.hops"] = HOPS_MASK }

-- Declares a record from "name:type name:type ...". Fields are little-endian, and aligned to their own size.
-- A record that continues `head` is aligned as the two together are.
local function layout(name, spec, head)
  local start = head and head.bytes or 0
  local record = { name = name, bytes = 0, field = field("none", name, name) }
  for member, type in spec:gmatch("(%w+):(%w+)") do
    local kind, bytes, read = TYPES[type][1], TYPES[type][2], TYPES[type][3]
    local at = math.ceil((start + record.bytes) / bytes) * bytes - start
    local path = name .. "." .. member
    local own = MASKS[path] and field(kind, path, member, base.DEC, nil, MASKS[path]) or field(kind, path, member)
    record[#record + 1] = { name = member, at = at, bytes = bytes, read = read, field = own }
    record.bytes = at + bytes
  end
  return record
end

-- From here to the next such line, `npm run generate` writes the records of host/records.
local REPORTS = {
  [1] = layout("report.refused", "source:u16"),
  [16] = layout("report.hold", "target:u16"),
  [17] = layout("report.release", "target:u16"),
  [18] = layout("report.targetsFull", "target:u16"),
  [32] = layout("report.originated", "sequence:u16"),
  [33] = layout("report.collected", "ageUs:u32 origin:u16 sequence:u16 hops:u16 tag:u8 length:u8"),
  [34] = layout("report.heartbeat", "xMm:i32 yMm:i32 parent:u16 charge:u8 sensing:u8"),
  [35] = layout("report.bulletin", "version:u32"),
  [48] = layout("report.hole", "xMm:i32 yMm:i32"),
  [64] = layout("report.plan", "xMm:i32 yMm:i32 digest:u32 members:u16"),
  [65] = layout("report.rollCall", "round:u32"),
  [66] = layout("report.mover", "xMm:i32 yMm:i32 address:u16 rank:u16 digest:u32"),
  [67] = layout("report.parked", ""),
  [80] = layout("report.fix", "xMm:f32 yMm:f32 uncertaintyMm:f32 ageUs:u32 target:u16 ranges:u8"),
}
local SETTINGS = {
  [1] = layout("setting.identity", "xMm:i32 yMm:i32 zMm:i32 address:u16"),
  [2] = layout("setting.sensing", "rangeMm:u32 periodUs:u32 graceUs:u32 noiseMm:u32 rssiAt1m:f32 exponent:f32"),
  [3] = layout("setting.link", "slotUs:u32 txPowerDbm:i8 channel:u8"),
  [4] = layout("setting.beacon", "periodUs:u32 bytes:u16"),
  [6] = layout("setting.audit", "refusals:u8"),
  [7] = layout("setting.tagSensing", "beaconUs:u32 weakestCentiDbm:i32"),
  [8] = layout("setting.tag", "sendOnly:u8"),
  [16] = layout("setting.tracking", "policy:u8 k:u8 trustedPicks:u8 leastRenewUs:u32"),
  [32] = layout("setting.network", "beaconUs:u32 listenIntervalUs:u32 gateway:u16 weakDbm:i16 windowPeriodUs:u32 airSlotUs:u32 spareGateway:u8"),
  [33] = layout("setting.heartbeat", "periodUs:u32"),
  [34] = layout("setting.bulletin", ""),
  [35] = layout("setting.pickup", "keep:u32"),
  [48] = layout("setting.coverage", "k:u16 corners:u16"),
  [64] = layout("setting.mover", "originXMm:i32 originYMm:i32 weight:f32 radioRangeMm:f32 usPerMm:f32 paceUs:u32 waitUs:f32 barrierId:u16 followBattery:u8 byGateway:u8"),
  [65] = layout("setting.barrier", "vertexCount:u32 radius:f32 epsilon:f32 lineX:f32 lineY:f32 lineDx:f32 lineDy:f32 shape:u32 minimizeSum:u8"),
  [66] = layout("setting.vertices", "x:f32 y:f32"),
  [67] = layout("setting.orders", "digest:u32 members:u16 go:u16"),
  [68] = layout("setting.order", "xMm:i32 yMm:i32 address:u16"),
  [80] = layout("setting.localization", "periodUs:u32 targetZMm:i32 noiseMm:f32 spread:f32 strideMm2:f32 swerveMm2:f32 wantedRanges:u8 wantedStrengths:u8"),
  [81] = layout("setting.place", "xMm:i32 yMm:i32 zMm:i32"),
}
local COLLECTED, ORDERS, ORDER = REPORTS[33], SETTINGS[67], SETTINGS[68]
-- End of what is generated.

local SENDER = layout("sender", "xMm:i32 yMm:i32 reachMm:i32")
local NOTICE = layout(
  "notice",
  "target:u16 address:u16 score:u16 speedBits:u16 rangeBits:u16 rateBits:u16 phase:u8 pickBits:u8"
)
local SENSOR = layout("sensor", "scale:f32 evidence:u32 xMm:f32 yMm:f32 heightMm:f32 round:u8 handover:u8")
local RANGE = layout("range", "rangeMm:f32 target:u16")
local TRACK = layout(
  "track",
  "xMm:f32 yMm:f32 xMmPerRound:f32 yMmPerRound:f32 variance:f32 covariance:f32 velocityVariance:f32 "
    .. "swerveMm2:f32 doubtMm2:f32 target:u16 life:u8"
)
local ADVERT = layout("advert", "phase:u32 version:u32 epoch:u32 rank:u16 cost:u16 keeper:u16 age:u16 flags:u8")
local NEIGHBOUR = layout("neighbour", "crowdSlots:u8 charge:u8 xMm:i32 yMm:i32 dutyRangeMm:u32", ADVERT)
local RECEIPT = layout("receipt", "level:u8 frame:u8 taken:u8", ADVERT)
local BATCH = layout("batch", "number:u8 flags:u8")
local BULLETIN = layout("bulletin", "version:u32")
local ENTRY = layout("entry", "tag:u8 length:u8")
local ROLL = layout("roll", "round:u32 digest:u32")
local MEMBER = layout("member", "xMm:i32 yMm:i32 address:u16 rank:u16")

local claimField = field("string", "notice.claim", "claim")
local candidateField = field("bool", "notice.candidate", "candidate", 16, nil, 0x4000)
local speedField = field("float", "notice.speedMmPerS", "speedMmPerS")
local noticeRangeField = field("float", "notice.rangeMm", "rangeMm")
local rateField = field("float", "notice.rateMmPerS", "rateMmPerS")
local leftField = field("int32", "ends.leftMm", "leftMm")
local rightField = field("int32", "ends.rightMm", "rightMm")
local openedField = field("bool", "notice.opened", "opened the phase", 8, nil, 0x80)
local rollCallField = field("bool", "notice.rollCall", "roll call", 8, nil, 0x40)
local picksField = field("uint8", "notice.picks", "picks", base.DEC, nil, 0x3f)
local advertFlagFields = {
  field("bool", "advert.timed", "timed", 8, nil, 1),
  field("bool", "advert.call", "call", 8, nil, CALL_FLAG),
  field("bool", "advert.lost", "lost the schedule", 8, nil, LOST_FLAG),
  field("bool", "advert.moved", "moved to a better schedule", 8, nil, MOVED_FLAG),
}
local batchFlagFields = {
  field("bool", "batch.more", "more follows", 8, nil, 1),
  field("bool", "batch.wantsTime", "wants the time", 8, nil, 2),
  field("bool", "batch.wantsEpoch", "wants a later epoch", 8, nil, 4),
  field("uint8", "batch.epochBits", "low bits of its epoch", base.DEC, nil, 0xf8),
}
local URGENCIES = { [0] = "alarm", "sample", "state", "state" }
local urgencyField = field("uint16", "report.collected.urgency", "urgency", base.DEC, URGENCIES, URGENCY_MASK)
local silenceField = field("bytes", "roll.silence", "beats of silence, by member")
local presentField = field("bool", "member.present", "present", 16, nil, 0x8000)
local weightField = field("float", "member.weight", "weight")
local stampField = field("uint64", "stamp", "stamp")
local timeField = field("double", "time", "network time (s)")
local tagField = field("bytes", "tag", "authentication tag (not checked)")
local dataField = field("bytes", "data", "data")

-- Reads records one after another from part of a frame. Whatever the bytes, it stays within that part.
local Reader = {}
Reader.__index = Reader

local function reader(tvb, at, stop)
  return setmetatable({ tvb = tvb, at = at, stop = stop }, Reader)
end

function Reader:left()
  return self.stop - self.at
end

function Reader:take(bytes)
  self.at = self.at + bytes
  return self.tvb(self.at - bytes, bytes)
end

-- Gives the record's values, its subtree and its bytes; or nothing, if it does not fit.
function Reader:record(tree, record)
  if self:left() < record.bytes or record.bytes == 0 then return nil end
  local range = self:take(record.bytes)
  local values, subtree = {}, tree:add(record.field, range)
  for _, member in ipairs(record) do
    local bytes = range:range(member.at, member.bytes)
    subtree:add_le(member.field, bytes)
    values[member.name] = bytes[member.read](bytes)
  end
  return values, subtree, range
end

function Reader:each(tree, record)
  return function() return self:record(tree, record) end
end

function Reader:rest(tree)
  if self:left() > 0 then tree:add(dataField, self:take(self:left())) end
end

-- A record of `length` bytes that is known by its tag. Gives its name; or nothing, if it does not fit.
function Reader:tagged(tree, records, tag, length)
  if self:left() < length then return nil end
  local own, record = reader(self.tvb, self.at, self.at + length), records[tag]
  self.at = own.stop
  if record and own:record(tree, record) and record == ORDERS then
    for _ in own:each(tree, ORDER) do
    end
  end
  own:rest(tree)
  return record and record.name:match("%w+$") or "tag " .. tag
end

-- A bfloat16 is the top half of an f32.
local function fromBfloat16(bits)
  local exponent = math.floor(bits / 128) % 256
  local sign = bits >= 0x8000 and -1 or 1
  return exponent == 0 and 0 or sign * (1 + bits % 128 / 128) * 2 ^ (exponent - 127)
end

local function hasFlag(flags, flag)
  return math.floor(flags / flag) % 2 == 1
end

-- For a record whose last byte is its flags.
local function addFlags(tree, flagFields, range)
  for _, flag in ipairs(flagFields) do
    tree:add(flag, range:range(range:len() - 1, 1))
  end
end

-- Every beacon, hello, call and receipt opens with one.
local function readAdvert(body, tree)
  local advert, subtree, range = body:record(tree, ADVERT)
  if advert then addFlags(subtree, advertFlagFields, range) end
  return advert
end

local function routeOf(advert)
  return advert.cost == NO_ROUTE and "no route" or "cost " .. advert.cost
end

-- Each of these reads a body, and gives its words for the Info column; or nothing, if a part is missing.

local function tracking(body, tree)
  local sender = body:record(tree, SENDER)
  if not sender then return nil end
  if picket.prefs.interval then
    tree:add(leftField, sender.xMm - sender.reachMm)
    tree:add(rightField, sender.xMm + sender.reachMm)
  end
  local words = {}
  for notice, subtree, range in body:each(tree, NOTICE) do
    local claim = notice.score == 0 and "release" or notice.score >= 0x8000 and "lease" or "bid"
    subtree:add(claimField, range:range(4, 2), claim)
    subtree:add_le(candidateField, range:range(4, 2))
    subtree:add(speedField, range:range(6, 2), fromBfloat16(notice.speedBits))
    subtree:add(noticeRangeField, range:range(8, 2), fromBfloat16(notice.rangeBits))
    subtree:add(rateField, range:range(10, 2), fromBfloat16(notice.rateBits))
    for _, flag in ipairs({ openedField, rollCallField, picksField }) do
      subtree:add(flag, range:range(13, 1))
    end
    words[#words + 1] = claim .. " " .. notice.target
    subtree:append_text(": " .. words[#words])
  end
  return words
end

local function ranges(body, tree)
  local sensor = body:record(tree, SENSOR)
  if not sensor then return nil end
  local words = { "round " .. sensor.round }
  if sensor.handover ~= 0 then
    local track = body:record(tree, TRACK)
    return track and { words[1], "handover of " .. track.target }
  end
  for range in body:each(tree, RANGE) do
    words[#words + 1] = string.format("%d at %.2f m", range.target, range.rangeMm / 1000)
  end
  return words
end

local function neighbours(body, tree)
  local advert = readAdvert(body, tree)
  local beacon = advert and body:record(tree, NEIGHBOUR)
  return beacon and { beacon.dutyRangeMm > 0 and "on duty" or "off duty", routeOf(advert) }, advert
end

local function discovery(body, tree)
  local words, advert = neighbours(body, tree)
  if not words then return nil end
  table.insert(words, 1, hasFlag(advert.flags, CALL_FLAG) and "call" or "hello")
  if hasFlag(advert.flags, LOST_FLAG) then words[#words + 1] = "lost" end
  if hasFlag(advert.flags, MOVED_FLAG) then words[#words + 1] = "moved" end
  return words
end

local function receipts(body, tree)
  local advert = readAdvert(body, tree)
  local receipt = advert and body:record(tree, RECEIPT)
  return receipt and { string.format("%d taken of batch %d", receipt.taken, receipt.frame), routeOf(advert) }
end

local function collection(body, tree)
  local batch, batchTree, head = body:record(tree, BATCH)
  if not batch then return nil end
  addFlags(batchTree, batchFlagFields, head)
  local words = { "batch " .. batch.number }
  for report, subtree, range in body:each(tree, COLLECTED) do
    subtree:add_le(urgencyField, range:range(8, 2))
    local name = body:tagged(subtree, REPORTS, report.tag, report.length)
    if not name then return nil end
    words[#words + 1] = string.format("%s #%d of %d", name, report.sequence, report.origin)
    subtree:append_text(": " .. words[#words])
  end
  return words
end

local function dissemination(body, tree)
  local bulletin = body:record(tree, BULLETIN)
  if not bulletin then return nil end
  local words = { "version " .. bulletin.version }
  for entry, subtree in body:each(tree, ENTRY) do
    local name = body:tagged(subtree, SETTINGS, entry.tag, entry.length)
    if not name then return nil end
    words[#words + 1] = name
  end
  return words
end

local function barrier(body, tree)
  local roll, rollTree = body:record(tree, ROLL)
  if not roll or body:left() < SILENCE_BYTES then return nil end
  rollTree:add(silenceField, body:take(SILENCE_BYTES))
  local words = { "roll call " .. roll.round }
  for member, subtree, range in body:each(tree, MEMBER) do
    local weight = (1 + member.rank % 1024 / 1024) * 2 ^ (math.floor(member.rank / 1024) % 32 - 31)
    subtree:add_le(presentField, range:range(10, 2))
    subtree:add(weightField, range:range(10, 2), weight)
    words[#words + 1] = "member " .. member.address
  end
  return words
end

local BEACON_PORT, FIRST_USER_PORT = 1, 128
local PORT_NAMES = {
  "Beacon", "Tracking", "Ranges", "Neighbours", "Collection", "Dissemination",
  [8] = "Barrier", [9] = "Discovery", [10] = "Receipts",
}
local BODIES = {
  [2] = tracking, [3] = ranges, [4] = neighbours, [5] = collection, [6] = dissemination,
  [8] = barrier, [9] = discovery, [10] = receipts,
}
local portField = field("uint8", "port", "port", base.DEC, PORT_NAMES)
picket.fields = fields

-- Users add dissectors for the bodies of their own ports here.
local userPorts = DissectorTable.new("picket.port", "Picket port", ftypes.UINT8, base.DEC, picket)

function picket.dissector(tvb, pinfo, root)
  if tvb:len() == 0 then return 0 end
  local tree, port = root:add(picket, tvb()), tvb(0, 1):uint()
  local name = PORT_NAMES[port] or "Port " .. port
  tree:add(portField, tvb(0, 1))
  pinfo.cols.protocol = "Picket"
  pinfo.cols.info = name

  -- A tag's frames are open. Every other is port, body, stamp and authentication tag.
  local trailerAt = tvb:len() - STAMP_BYTES - TAG_BYTES
  local sealed = port ~= BEACON_PORT and trailerAt >= 1
  local body = reader(tvb, 1, sealed and trailerAt or tvb:len())
  local sound = port == BEACON_PORT or port >= FIRST_USER_PORT
  if sealed and BODIES[port] then
    local words = BODIES[port](body, tree)
    sound = words and body:left() == 0
    if words and #words > 0 then pinfo.cols.info = name .. ": " .. table.concat(words, ", ") end
  elseif body:left() > 0 and userPorts:get_dissector(port) then
    userPorts:try(port, body:take(body:left()):tvb(), pinfo, root)
  end
  body:rest(tree)
  if sealed then
    local stamp = tvb(trailerAt, STAMP_BYTES)
    tree:add_le(stampField, stamp)
    tree:add(timeField, stamp, stamp:le_uint64():tonumber() * STAMP_SECONDS):set_generated()
    tree:add(tagField, tvb(trailerAt + STAMP_BYTES, TAG_BYTES))
  end
  if not sound then
    tree:add_proto_expert_info(damaged)
    pinfo.cols.info:append(" [damaged]")
  end
  return tvb:len()
end

DissectorTable.get("wpan.panid"):add(PAN_ID, picket)
