import { AcmatchError } from "./errors.js";

const forgotten = new FinalizationRegistry<() => void>((free) => free());

/** Owns an object in the module's memory, and frees it once: when closed, or else when collected. */
export class Handle {
  #address: number;
  readonly #name: string;
  readonly #free: () => void;

  constructor(name: string, address: number, free: (address: number) => void) {
    this.#name = name;
    this.#address = address;
    this.#free = free.bind(undefined, address);
    forgotten.register(this, this.#free, this);
  }

  /** Read it just before the call that takes it, since a user's code may close it at any time. */
  get address(): number {
    this.checkOpen();
    return this.#address;
  }

  checkOpen(): void {
    if (this.#address === 0) throw new AcmatchError(`the ${this.#name} is closed: make a new one`);
  }

  close(): void {
    if (this.#address === 0) return;
    this.#address = 0;
    forgotten.unregister(this);
    this.#free();
  }
}
