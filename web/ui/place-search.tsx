import { useSignal } from "@preact/signals";
import { world } from "../map/world.ts";
import { isCramped } from "../media.ts";
import { setArea } from "../search/navigation.ts";
import { type Suggestion, suggest, whyNoSuggestion } from "../search/typed-area.ts";
import { Icon } from "./icon.tsx";

const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1 };

export function PlaceSearch() {
  const [text, active] = [useSignal(""), useSignal(0)];
  const suggestions = suggest(text.value, world.value?.countries ?? []);

  const type = (typed: string): void => {
    [text.value, active.value] = [typed, 0];
  };
  const choose = (suggestion: Suggestion | undefined): void => {
    if (!suggestion) return;
    type("");
    // On a phone, the keyboard would hide the results.
    if (isCramped.value) (document.activeElement as HTMLElement).blur();
    setArea(suggestion.area());
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!text.value) return;
    if (event.key === "Enter") choose(suggestions[active.value]);
    else if (event.key === "Escape") type("");
    else if (event.key in STEPS && suggestions.length > 0)
      active.value = (active.value + STEPS[event.key] + suggestions.length) % suggestions.length;
    else return;
    event.preventDefault();
  };

  return (
    <search class="place-search">
      <Icon name="search" />
      <input
        role="combobox"
        aria-label="Country or coordinates"
        aria-controls="places"
        aria-expanded={suggestions.length > 0}
        aria-activedescendant={suggestions.length > 0 ? `place-${active.value}` : undefined}
        placeholder="Country or coordinates"
        autocomplete="off"
        enterkeyhint="search"
        spellcheck={false}
        value={text.value}
        onInput={({ currentTarget }) => type(currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      <div class="suggestions" hidden={!text.value.trim()}>
        <div id="places" role="listbox" aria-label="Places">
          {suggestions.map((suggestion, i) => (
            <div
              key={suggestion.label}
              id={`place-${i}`}
              role="option"
              tabIndex={-1}
              aria-selected={i === active.value}
              onClick={() => choose(suggestion)}
              onKeyDown={onKeyDown}
            >
              {suggestion.label} <small>{suggestion.kind}</small>
            </div>
          ))}
        </div>
        {text.value.trim() && suggestions.length === 0 && (
          <p role="status">{world.value ? whyNoSuggestion(text.value.trim()) : "Loading the countries…"}</p>
        )}
      </div>
    </search>
  );
}
