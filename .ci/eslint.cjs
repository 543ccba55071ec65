const { configs } = require("@eslint/js");
const globals = require("globals");

module.exports = [
  configs.recommended,
  // Plain scripts run in a report's page. Modules run in Node, and may hand code to a page.
  { files: ["**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["**/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
