import { byId, setText } from "../page/dom.js";

const STORAGE_KEY = "picket-token";
/** Nothing else can be sent in a header. */
const SENDABLE = /^[!-~]+$/;

/** A browser may forbid storage. The token then lasts as long as the page. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** The station's token: taken from the address or asked for, and remembered in the browser. */
export class Token {
  value = withStorage((storage) => storage.getItem(STORAGE_KEY)) ?? undefined;
  private readonly dialog = byId<HTMLDialogElement>("token-dialog");
  private asking: Promise<boolean> | undefined;

  constructor() {
    const input = byId<HTMLInputElement>("token");
    byId("token-form").onsubmit = (event) => {
      event.preventDefault();
      if (!this.take(input.value.trim())) setText(byId("token-problem"), "A token has no spaces or accents.");
      input.value = "";
    };
    byId("token-cancel").onclick = () => this.dialog.close();
    byId("forget").onclick = () => this.keep(undefined);
    this.keep(this.value);
    this.takeFromAddress();
    window.onhashchange = () => this.takeFromAddress();
  }

  /** Whether the user gave one. Requests that lack it at the same time share the question. */
  ask(purpose: "read" | "command"): Promise<boolean> {
    return (this.asking ??= new Promise((resolve) => {
      setText(byId("token-purpose"), purpose === "read" ? "This station needs its token" : "A command needs the token");
      setText(byId("token-problem"), this.value ? "The station refused that token." : "");
      byId("token-cancel").hidden = purpose === "read";
      this.keep(undefined);
      this.dialog.onclose = () => {
        this.asking = undefined;
        resolve(this.value !== undefined);
      };
      this.dialog.showModal();
    }));
  }

  private takeFromAddress(): void {
    // A plus sign is itself here, and not a space.
    const given = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("token");
    if (given === null) return;
    history.replaceState(null, "", location.pathname + location.search);
    this.take(given.trim());
  }

  private take(text: string): boolean {
    if (!SENDABLE.test(text)) return false;
    this.keep(text);
    this.dialog.close();
    return true;
  }

  private keep(value: string | undefined): void {
    this.value = value;
    withStorage((storage) => (value ? storage.setItem(STORAGE_KEY, value) : storage.removeItem(STORAGE_KEY)));
    byId("forget").hidden = !value;
  }
}
