/** What the server writes into the page. */
interface Settings {
  isPrivate: boolean;
  basemap?: string;
  basemapCredit?: string;
}

export const settings: Settings = JSON.parse(
  document.querySelector<HTMLMetaElement>("meta[name=swath-settings]")?.content ?? "{}",
);

/** The API's root, with no slash at the end. The page is at `/map` below it, whatever the prefix. */
export const BASE = new URL(".", location.href).href.slice(0, -1);
