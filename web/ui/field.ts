import { type Signal, useSignal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";

/** What a control holds while it is being edited. It follows the search whenever that changes. */
export function useDraft<Value>(committed: Value): Signal<Value> {
  const draft = useSignal(committed);
  useLayoutEffect(() => {
    draft.value = committed;
  }, [committed]);
  return draft;
}

/** The handler of a form with one field. */
export const submitting =
  (act: (text: string) => void) =>
  (event: SubmitEvent): void => {
    event.preventDefault();
    act(String([...new FormData(event.target as HTMLFormElement).values()][0]).trim());
  };
