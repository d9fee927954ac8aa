import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { createSecureContext } from "node:tls";
import type { Command } from "commander";
import { InputError, messageOf } from "../../base/errors.js";
import { readBytes } from "../../io/read/bytes.js";
import { type BrokerOptions, DEFAULT_DISCOVERY_PREFIX } from "../../io/station/mqtt/options.js";
import { topicLevel } from "../../io/station/mqtt/topics.js";

export interface MqttFlags {
  mqtt?: string;
  mqttUser?: string;
  mqttPasswordFile?: string;
  mqttCa?: string;
  mqttCert?: string;
  mqttKey?: string;
  /** False after --no-mqtt-discovery. */
  mqttDiscovery?: string | false;
}

/** MQTT gives a string's length in 16 bits. */
const LONGEST_STRING_BYTES = 65_535;
const LONGEST_PREFIX_BYTES = 1024;

/** None has a parser, as Commander would repeat a refused URL with its password. */
export function addMqttOptions(command: Command): Command {
  return command
    .option("--mqtt <url>", "publish to this broker: mqtt://HOST[:PORT], or mqtts://, ws:// or wss://")
    .option("--mqtt-user <name>", "the station's user name at the broker")
    .option("--mqtt-password-file <file>", "a file that holds that user's password")
    .option("--mqtt-ca <file>", "trust only the certificate authorities in this PEM file")
    .option("--mqtt-cert <file>", "the station's own certificate, in PEM")
    .option("--mqtt-key <file>", "that certificate's private key, in PEM")
    .option("--mqtt-discovery <prefix>", `Home Assistant's discovery prefix (default: ${DEFAULT_DISCOVERY_PREFIX})`)
    .option("--no-mqtt-discovery", "send no discovery messages");
}

function parseUrl(text: string): Pick<BrokerOptions, "url" | "username" | "password"> {
  try {
    const { protocol, host, port, pathname, search, username, password } = new URL(text);
    const path = pathname + search;
    // An unescaped / ? or # in a password would move part of it into the host, which is printed.
    const fits = /^mqtts?:$/.test(protocol) ? /^\/?$/.test(path) : /^wss?:$/.test(protocol) && !path.includes("@");
    if (!fits || !host || port === "0" || text.includes("#")) throw new TypeError("not a broker's address");
    return {
      url: `${protocol}//${host}${path}`,
      username: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || undefined,
    };
  } catch {
    throw new InputError(
      "--mqtt: must be in the form mqtt://[USER[:PASSWORD]@]HOST[:PORT], or mqtts:// for TLS, " +
        "or ws:// or wss:// with an optional path, and with any of / ? # % in the password percent-encoded",
    );
  }
}

function readText(flag: string, file: string): string {
  try {
    return new TextDecoder().decode(readBytes(file));
  } catch (error) {
    throw new InputError(`${flag}: ${messageOf(error)}`);
  }
}

function readPassword(file: string): string {
  const password = readText("--mqtt-password-file", file).replace(/[\r\n]+$/, "");
  if (/^[^\r\n\0\uFFFD]+$/.test(password)) return password;
  throw new InputError(`--mqtt-password-file: ${file}: must hold the password alone, as one line of UTF-8`);
}

function credentials(flags: MqttFlags, inUrl: Partial<BrokerOptions>): Partial<BrokerOptions> {
  const { mqttUser, mqttPasswordFile: file } = flags;
  if (inUrl.username && mqttUser !== undefined) throw new InputError("--mqtt-user: the URL already has a user");
  if (inUrl.password && file !== undefined)
    throw new InputError("--mqtt-password-file: the URL already has a password");
  const username = mqttUser ?? inUrl.username;
  const password = file === undefined ? inUrl.password : readPassword(file);
  if (username === "") throw new InputError("--mqtt-user: is empty");
  if (password && !username) throw new InputError("--mqtt: a password needs a user; give --mqtt-user");
  if ([username, password].some((text) => Buffer.byteLength(text ?? "") > LONGEST_STRING_BYTES)) {
    throw new InputError(`--mqtt: a user name or password can have at most ${LONGEST_STRING_BYTES} bytes`);
  }
  return { username, password };
}

/** Node skips what it cannot read among authorities, and the broker would then get the blame. */
function readCertificates(flag: string, file: string): X509Certificate[] {
  const blocks = readText(flag, file).match(/-----BEGIN CERTIFICATE-----[^-]*(-----END CERTIFICATE-----)?/g);
  if (!blocks) throw new InputError(`${flag}: ${file}: holds no certificate in PEM`);
  try {
    return blocks.map((block) => new X509Certificate(block));
  } catch {
    throw new InputError(`${flag}: ${file}: holds a damaged certificate`);
  }
}

function readKey(file: string): KeyObject {
  const text = readText("--mqtt-key", file);
  if (/^(-----BEGIN |Proc-Type: 4,)ENCRYPTED/m.test(text)) {
    throw new InputError(`--mqtt-key: ${file}: has a passphrase; remove it with openssl pkey`);
  }
  try {
    return createPrivateKey(text);
  } catch {
    throw new InputError(`--mqtt-key: ${file}: holds no private key in PEM`);
  }
}

function identity({ mqttCert, mqttKey }: MqttFlags): Partial<BrokerOptions> {
  if (mqttCert === undefined && mqttKey === undefined) return {};
  if (mqttCert === undefined || mqttKey === undefined) throw new InputError("--mqtt-cert and --mqtt-key go together");
  const [chain, key] = [readCertificates("--mqtt-cert", mqttCert), readKey(mqttKey)];
  if (!chain[0].checkPrivateKey(key)) throw new InputError(`--mqtt-key: ${mqttKey}: is not the key of ${mqttCert}`);
  const pair = { cert: chain.join(""), key: key.export({ type: "pkcs8", format: "pem" }).toString() };
  try {
    createSecureContext(pair);
  } catch (error) {
    throw new InputError(`--mqtt-cert: ${mqttCert}: cannot be used for TLS: ${messageOf(error)}`);
  }
  return pair;
}

function tlsFiles(flags: MqttFlags, url: string): Partial<BrokerOptions> {
  const { mqttCa, mqttCert, mqttKey } = flags;
  if ((mqttCa ?? mqttCert ?? mqttKey) === undefined) return {};
  if (!/^(mqtts|wss):/.test(url)) {
    throw new InputError("--mqtt-ca, --mqtt-cert and --mqtt-key need a URL with TLS: mqtts:// or wss://");
  }
  return { ca: mqttCa === undefined ? undefined : readCertificates("--mqtt-ca", mqttCa).join(""), ...identity(flags) };
}

function discoveryPrefix({ mqttDiscovery: prefix = DEFAULT_DISCOVERY_PREFIX }: MqttFlags): string | undefined {
  if (prefix === false) return undefined;
  const plain = prefix.split("/").every((level) => level !== "" && topicLevel(level) === level);
  if (plain && !prefix.startsWith("$") && Buffer.byteLength(prefix) <= LONGEST_PREFIX_BYTES) return prefix;
  throw new InputError(
    `--mqtt-discovery: must be a topic of at most ${LONGEST_PREFIX_BYTES} bytes, such as ${DEFAULT_DISCOVERY_PREFIX}, ` +
      "with no empty level, leading $, control character, +, # or %",
  );
}

/** Reads the files that the flags name. Undefined without --mqtt. */
export function brokerOptions(flags: MqttFlags): BrokerOptions | undefined {
  if (flags.mqtt === undefined) {
    const others = {
      "--mqtt-user": flags.mqttUser,
      "--mqtt-password-file": flags.mqttPasswordFile,
      "--mqtt-ca": flags.mqttCa,
      "--mqtt-cert": flags.mqttCert,
      "--mqtt-key": flags.mqttKey,
      [flags.mqttDiscovery === false ? "--no-mqtt-discovery" : "--mqtt-discovery"]: flags.mqttDiscovery,
    };
    const [stray] = Object.entries(others).find(([, value]) => value !== undefined) ?? [];
    if (stray) throw new InputError(`${stray} needs --mqtt`);
    return undefined;
  }
  const { url, ...inUrl } = parseUrl(flags.mqtt);
  return { url, ...credentials(flags, inUrl), ...tlsFiles(flags, url), discovery: discoveryPrefix(flags) };
}
