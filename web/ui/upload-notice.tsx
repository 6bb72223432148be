import { upload, uploadArea } from "../search/upload.ts";
import { submitting } from "./field.ts";
import { IconButton } from "./icon.tsx";
import { Loading, Notice } from "./notice.tsx";

function dismiss(): void {
  upload.value = undefined;
}

export function UploadNotice() {
  if (!upload.value) return null;
  const { files, name, isReading, error, warnings } = upload.value;
  if (isReading) return <Loading>Reading {name}…</Loading>;
  const messages = error ? [error] : (warnings ?? []);
  return (
    <Notice
      kind={error ? "error" : "warning"}
      title={error ? "This file could not be read" : "About this file"}
    >
      <IconButton name="close" label="Dismiss" onClick={dismiss} />
      {messages.map((message) => (
        <p key={message}>{message}</p>
      ))}
      {messages.some((message) => message.includes("--crs")) && (
        <form class="row" onSubmit={submitting((crs) => uploadArea(files, crs))}>
          <input class="grow" name="crs" aria-label="The file's CRS" placeholder="EPSG:32633" required />
          <button type="submit">Read in this CRS</button>
        </form>
      )}
    </Notice>
  );
}
