import type { ComponentChildren } from "preact";
import { Refusal } from "../api/client.ts";
import { retry } from "../api/resource.ts";

interface NoticeProps {
  kind?: "error" | "warning" | "plain";
  title?: string;
  children?: ComponentChildren;
}

export function Notice({ kind = "plain", title, children }: NoticeProps) {
  return (
    <div class={`notice ${kind}`} role={kind === "error" ? "alert" : "status"}>
      {title && <strong>{title}</strong>}
      {children}
    </div>
  );
}

export function Failure({ error, onRetry = retry }: { error: Error; onRetry?: () => void }) {
  const isRefusal = error instanceof Refusal;
  return (
    <Notice kind="error" title={isRefusal ? "The catalog refused this request" : "That did not work"}>
      <p>{error.message}</p>
      {!isRefusal && (
        <button type="button" onClick={onRetry}>
          Try again
        </button>
      )}
    </Notice>
  );
}

export function Loading({ children }: { children: ComponentChildren }) {
  return (
    <p class="loading" role="status">
      {children}
    </p>
  );
}
