import type { Token } from "./token.js";

const ANSWER_MS = 30_000;

type Query = Record<string, string | number>;

/** Why a request came to nothing, in words for the user. */
export class Refusal extends Error {}

export const causeOf = (error: unknown): string =>
  error instanceof Refusal ? error.message : "The station did not answer.";

/** Asks the station that served the page. Addresses are relative, so a proxy may serve it from a folder. */
export class Client {
  constructor(readonly token: Token) {}

  async get<Answer>(path: string, query: Query = {}): Promise<Answer> {
    const search = String(new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)])));
    return (await this.request(search ? `${path}?${search}` : path)).json();
  }

  async post(path: string, command: object): Promise<void> {
    if (!this.token.value) await this.askForToken("command");
    await (await this.request(path, { method: "POST", body: JSON.stringify(command) })).text();
  }

  /** Asks for the token for as long as the station refuses it. */
  async request(path: string, init: RequestInit = {}): Promise<Response> {
    for (;;) {
      const sent = this.token.value;
      const headers = {
        ...(sent && { Authorization: `Bearer ${sent}` }),
        ...(init.body && { "Content-Type": "application/json" }),
      };
      const signal = init.signal ?? AbortSignal.timeout(ANSWER_MS);
      const response = await fetch(`api/${path}`, { ...init, headers, signal, cache: "no-store" });
      if (response.ok) return response;
      const answer: { error?: string } | undefined = await response.json().catch(() => undefined);
      if (response.status !== 401) throw new Refusal(answer?.error ?? `The answer was HTTP ${response.status}.`);
      if (this.token.value === sent) await this.askForToken(init.body ? "command" : "read");
    }
  }

  private async askForToken(purpose: "read" | "command"): Promise<void> {
    if (!(await this.token.ask(purpose))) throw new Refusal("Nothing was done: that needs the station's token.");
  }
}
