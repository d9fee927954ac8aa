import { InputError, messageOf } from "../../base/errors.js";

export const DEFAULT_BAUD = 115_200;
const PROBE_MS = 250;
const CURES: [sign: RegExp, cure: string][] = [
  [/permission denied/i, "; on Linux, join the group dialout"],
  [/cannot lock/i, "; another program has it open, such as a station"],
];

/** Bytes to and from a board. */
export interface Wire {
  /** What messages call it. */
  readonly name: string;
  /** `onLost` is called if the board goes away before `close`. */
  listen(onData: (chunk: Uint8Array) => void, onLost: (reason: string) => void): void;
  write(bytes: Uint8Array): void;
  close(): Promise<void>;
}

export async function openPort(device: string, baudRate = DEFAULT_BAUD): Promise<Wire> {
  const { SerialPort } = await import("serialport");
  if (device === "") throw new InputError("the serial port's name is empty");
  const port = new SerialPort({ path: device, baudRate, autoOpen: false });
  await new Promise<void>((resolve, reject) =>
    port.open((error) => {
      if (!error) return resolve();
      const reason = messageOf(error).replace(/^Error:? /, "");
      const cure = CURES.find(([sign]) => sign.test(reason))?.[1] ?? "";
      reject(new InputError(`${device}: cannot be opened as a serial port: ${reason}${cure}`));
    }),
  );
  let closing = false;
  return {
    name: device,
    listen(onData, onLost) {
      const lost = (): void => void (closing || onLost("was unplugged"));
      port.on("data", onData).on("close", lost).on("error", lost);
      // A port that hangs up between two reads gives empty ones, which serialport retries for ever. Draining it fails.
      const probe = setTimeout(() => port.drain((error) => (error ? lost() : probe.refresh())), PROBE_MS).unref();
    },
    write: (bytes) => void port.write(bytes),
    close() {
      closing = true;
      return new Promise((resolve) => (port.isOpen ? port.close(() => resolve()) : resolve()));
    },
  };
}
