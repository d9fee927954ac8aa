/** How to reach a broker, and what to tell Home Assistant. */
export interface BrokerOptions {
  /** `mqtt:`, `mqtts:`, `ws:` or `wss:`, with no user or password in it. */
  url: string;
  username?: string;
  password?: string;
  /** In PEM. With `ca`, no other authority is trusted. */
  ca?: string;
  cert?: string;
  key?: string;
  /** Home Assistant's discovery prefix. Without one there are no discovery messages. */
  discovery?: string;
  /** How long the broker may leave anything unanswered before the connection is given up. */
  patienceSeconds?: number;
}

export const DEFAULT_DISCOVERY_PREFIX = "homeassistant";
export const DEFAULT_PATIENCE_SECONDS = 20;
