/**
 * The codes that a {@link TenureError} can carry, as keys. Each part of the runtime adds its own by
 * augmenting this interface beside the code that throws them.
 */
export interface TenureErrorCodes {
  /** A handle was touched, or released again, after its release. */
  ERR_USE_AFTER_RELEASE: true;
  /** A handle was touched after a call consumed it. */
  ERR_USE_AFTER_MOVE: true;
  /** An argument has the wrong type or is out of range. */
  ERR_INVALID_ARGUMENT: true;
  /** A release turned out to be asynchronous where nothing could wait for it. */
  ERR_ASYNC_RELEASE: true;
  /** A raw token was redeemed already, was never issued, or belongs to another kind of handle. */
  ERR_INVALID_TOKEN: true;
  /** A pinned value was to be taken out, replaced, copied or moved. */
  ERR_PINNED: true;
  /** An `Opaque` was read before it was initialised. */
  ERR_UNINITIALIZED: true;
  /** An `Opaque` was initialised twice. */
  ERR_ALREADY_INITIALIZED: true;
  /** A `Devres` was accessed after it was revoked, or was added to a group that is unbound. */
  ERR_REVOKED: true;
}

/** The stable code of a {@link TenureError}. */
export type TenureErrorCode = keyof TenureErrorCodes;

/** A misuse that the runtime caught. Match on `code`, which is stable; the message may change. */
export class TenureError extends Error {
  override readonly name: string = "TenureError";
  declare readonly code: TenureErrorCode;

  constructor(code: TenureErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
