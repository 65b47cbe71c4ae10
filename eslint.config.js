import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["artifacts/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { "eqeqeq": "error", "no-var": "error", "prefer-const": "error" },
  },
  // The parts of the map are joined into one module, so they share their names. Its Viewport hides the browser's.
  { files: ["libs/views/Assets/*.js"], languageOptions: { sourceType: "script", globals: { Viewport: "off" } } },
];
