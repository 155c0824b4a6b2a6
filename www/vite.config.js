import { randomBytes } from "node:crypto";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const pkg = fileURLToPath(new URL("../pkg/", import.meta.url));

// CodeMirror writes its rules into a <style> element, which needs a nonce. A static host cannot vary it per
// request, so it admits styles only, never scripts.
const styleNonce = randomBytes(16).toString("base64");

const policy = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  `style-src 'self' 'nonce-${styleNonce}'`,
  // Chromium sets a style attribute of its own when a person selects all of an editor and types over it.
  "style-src-attr 'unsafe-inline'",
  "worker-src 'self'",
  "connect-src 'self'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

const contentSecurityPolicy = {
  name: "content-security-policy",
  // The development server injects inline code of its own.
  apply: "build",
  transformIndexHtml: (html) =>
    html.replace(
      "<!-- content security policy -->",
      `<meta http-equiv="Content-Security-Policy" content="${policy}" />`,
    ),
};

export default defineConfig({
  base: "./",
  html: { cspNonce: styleNonce },
  plugins: [contentSecurityPolicy],
  resolve: { alias: { "obda-playground": `${pkg}obda_playground.js` } },
  server: { fs: { allow: [".", pkg] } },
  worker: { format: "es" },
  // The policy refuses data: addresses, so nothing is inlined.
  build: { assetsInlineLimit: 0, modulePreload: { polyfill: false }, chunkSizeWarningLimit: 700 },
});
