// What the map adds to the browser, for TypeScript's check of the scripts that use it.

interface HTMLElementTagNameMap {
  "tour-map": TourMap;
}

interface DocumentEventMap {
  pick: CustomEvent<Record<string, number>>;
}
