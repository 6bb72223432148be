const PATHS = {
  Box: "M3.5 4.5h13v11h-13z",
  Polygon: "M9 3l8 4.5-2 9H6L3 9z",
  Circle: "M3 10a7 7 0 1 0 14 0 7 7 0 1 0-14 0M10 10h7",
  Line: "M3 15l5-8 4 5 5-8",
  Point: "M10 17.5S4.5 12.5 4.5 8.3a5.5 5.5 0 0 1 11 0c0 4.2-5.5 9.2-5.5 9.2zM10 7.8v1",
  upload: "M10 13V3.5M6 7l4-4 4 4M3.5 13v3.5h13V13",
  download: "M10 3v9.5M6 9l4 4 4-4M3.5 13v3.5h13V13",
  search: "M3.5 9a5.5 5.5 0 1 0 11 0 5.5 5.5 0 1 0-11 0M13 13l4 4",
  close: "M5 5l10 10M15 5L5 15",
  plus: "M10 4v12M4 10h12",
  minus: "M4 10h12",
  frame: "M3.5 7.5v-4h4M12.5 3.5h4v4M16.5 12.5v4h-4M7.5 16.5h-4v-4",
  cloud: "M6 15.5a3.5 3.5 0 0 1-.4-7 4.7 4.7 0 0 1 9.1.5 3.3 3.3 0 0 1-.5 6.5z",
  coverage: "M3.5 3.5h9v9h-9zM7.5 7.5h9v9h-9z",
  copy: "M7.5 7.5h9v9h-9zM4.5 12.5h-1v-9h9v1",
  previous: "M5 12.5l5-5 5 5",
  next: "M5 7.5l5 5 5-5",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton(props: { name: IconName; label: string; onClick(): void; disabled?: boolean }) {
  const { name, label, ...rest } = props;
  return (
    <button type="button" class="icon-button" aria-label={label} title={label} {...rest}>
      <Icon name={name} />
    </button>
  );
}
