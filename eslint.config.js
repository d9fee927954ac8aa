import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["dist"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["**/*.ts"],
    ignores: ["test/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // AssemblyScript has 64-bit integer literals, and namespaces are its way to group functions.
  {
    files: ["**/assembly/**"],
    rules: { "no-loss-of-precision": "off", "@typescript-eslint/no-namespace": "off" },
  },
);
