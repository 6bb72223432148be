import type { Item } from "../api/types.ts";

/** An asset or a link of an item, with nothing taken on trust. */
export interface Reference {
  title: string;
  href: string;
  type: string;
  /** Its key and roles, or its relation. */
  roles: string[];
}

const text = (value: unknown): string => (typeof value === "string" ? value : "");

function toReference(value: unknown, key?: string): Reference {
  const { title, href, type, rel, roles } = Object(value);
  const name = key ?? text(rel);
  const all = [name, ...(Array.isArray(roles) ? roles.map(text) : [])];
  return { title: text(title) || name, href: text(href), type: text(type), roles: all };
}

export const assetsOf = ({ assets }: Item): Reference[] =>
  Object.entries(assets ?? {}).map(([key, asset]) => toReference(asset, key));

export const linksOf = ({ links }: Item): Reference[] => (links ?? []).map((link) => toReference(link));

/** Only these become links. Anything else, such as s3:// or javascript:, is shown as text. */
export const isWebAddress = (href: string): boolean => /^https?:\/\/[^\s/]/i.test(href);

const PICTURE_ROLES = ["thumbnail", "rendered_preview", "preview", "overview"];

function isPicture({ href, type, roles }: Reference): boolean {
  if (href.startsWith("data:image/")) return true;
  if (!isWebAddress(href)) return false;
  if (type) return /^image\/(png|jpe?g|webp|gif|avif)\b/i.test(type);
  return roles.includes("thumbnail") && !/\.(tiff?|jp2)(\?|$)/i.test(href);
}

/** The address of a small picture that a browser can show. */
export function thumbnailOf(item: Item): string | undefined {
  const pictures = [...assetsOf(item), ...linksOf(item)].filter(isPicture);
  return PICTURE_ROLES.flatMap((role) => pictures.filter(({ roles }) => roles.includes(role)))[0]?.href;
}
