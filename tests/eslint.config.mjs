import js from "@eslint/js";
import globals from "globals";

// Tests run in Node, and pass functions to the browser.
export default [js.configs.recommended, { languageOptions: { globals: { ...globals.browser, ...globals.node } } }];
