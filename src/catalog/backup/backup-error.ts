import { CatalogError } from "../errors.ts";

/** A backup cannot be written or restored; the message names the cause and the fix. */
export class BackupError extends CatalogError {
  override name = "BackupError";

  constructor(message: string) {
    super(message, "PreconditionFailed");
  }
}

/** Whether the error comes from a file. The database's and the network's name no such call. */
export function isFileError(error: unknown): error is NodeJS.ErrnoException {
  const { syscall = "", code = "" } = error as NodeJS.ErrnoException;
  return /^(open|stat|fsync|rename)$/.test(syscall) || /^E(NOSPC|DQUOT|FBIG|IO)$/.test(code);
}
