import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "venv.nosync/", "build/", "dist/"] },
  js.configs.recommended,
  { files: ["vicsek_gui/**"], languageOptions: { globals: { ...globals.browser, ...globals.worker } } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
