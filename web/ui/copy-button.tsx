import { useSignal } from "@preact/signals";
import { Icon } from "./icon.tsx";

/** A page that is served without TLS has no clipboard API, and copies by the older command. */
function copyBySelecting(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.preventDefault();
    event.clipboardData?.setData("text/plain", text);
  };
  document.addEventListener("copy", fill);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  return isCopied;
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyBySelecting(text);
  }
}

export function CopyButton({ text }: { text: string }) {
  const last = useSignal<{ text: string; isCopied: boolean }>();
  const onClick = async (): Promise<void> => {
    last.value = { text, isCopied: await copy(text) };
  };
  const outcome = last.value?.text === text && (last.value.isCopied ? "Copied" : "Select it to copy");
  return (
    <button type="button" onClick={onClick} aria-live="polite">
      <Icon name="copy" /> {outcome || "Copy"}
    </button>
  );
}
