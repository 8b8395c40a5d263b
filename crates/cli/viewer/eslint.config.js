import js from "@eslint/js";
import globals from "globals";

const PARSE_MARKUP = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe"];

export default [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-eval": "error", "no-var": "error", "prefer-const": "error" } },
  {
    // As seen from this folder, and from the repository's root, where scripts/lint adds examples/.
    files: ["src/*.js", "crates/cli/viewer/src/*.js"],
    languageOptions: { ecmaVersion: 2022, globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...PARSE_MARKUP.map((property) => ({ property, message: "Logged text is never markup." })),
      ],
    },
  },
  { files: ["{examples,tests}/**/*.{js,mjs}"], languageOptions: { globals: globals.node } },
];
