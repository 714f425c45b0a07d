import js from "@eslint/js";
import globals from "globals";

// Scripts in the folders of assets/ are checked. Those directly in it have no types.
export default [
  { ignores: ["assets/*.js", ".venv"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser }, rules: { eqeqeq: "error", "prefer-const": "error" } },
];
