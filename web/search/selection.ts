import { computed, signal } from "@preact/signals";
import { request } from "../api/client.ts";
import { type Loaded, resource } from "../api/resource.ts";
import type { Item } from "../api/types.ts";
import { collections } from "./collections.ts";
import { type Image, keyOf, toImage } from "./image.ts";
import { go, NO_ITEM, query } from "./navigation.ts";
import { images, results } from "./results.ts";

/** The image under the pointer or the focus, in the list or on the map. */
export const pointedAt = signal<Image | undefined>();

export const selectedKey = computed(() => {
  const { item, item_collection = "default" } = query.value;
  return item && keyOf(item_collection, item);
});

const listed = computed(() => images.value.find(({ key }) => key === selectedKey.value));

/** A shared address may name an image that is not on the first page. */
const fetched = resource(
  () => (listed.value || results.value.isLoading || !collections.value.value ? undefined : selectedKey.value),
  async (key, signal) => {
    const [collection, id] = JSON.parse(key).map(encodeURIComponent);
    return toImage(await request<Item>(`/collections/${collection}/items/${id}`, undefined, signal));
  },
);

export const selected = computed(
  (): Loaded<Image> => (listed.value ? { value: listed.value } : fetched.value),
);

/** Going from image to image is one step of the history, so that Back closes the panel. */
export function select({ item }: Image): void {
  go({ item: item.id, item_collection: item.collection }, selectedKey.peek() ? "replace" : "push");
}

export const deselect = (): void => go(NO_ITEM, "replace");
