import { randomBytes } from "node:crypto";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { siteLicences } from "./packaging/site-licences.ts";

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

const licences = siteLicences(pkg);

const serviceWorker = VitePWA({
  strategies: "injectManifest",
  srcDir: "src",
  filename: "service-worker.ts",
  injectRegister: false,
  manifest: false,
  injectManifest: {
    rollupFormat: "iife",
    buildPlugins: { vite: [licences.collect()] },
    globPatterns: ["**/*.{html,js,css,svg,wasm,data}"],
    maximumFileSizeToCacheInBytes: Number.MAX_SAFE_INTEGER,
  },
});

/** PGlite also has code for Node and for extensions, which never runs here and which the bundler would warn of. */
function onLog(level, log, report) {
  if (!log.message.includes("@electric-sql/pglite")) report(level, log);
}

export default defineConfig({
  base: "./",
  html: { cspNonce: styleNonce },
  plugins: [contentSecurityPolicy, serviceWorker, licences.collect(), licences.write],
  resolve: { alias: { "obda-playground": `${pkg}obda_playground.js` } },
  server: { fs: { allow: [".", pkg] } },
  // PGlite finds its wasm beside its own script, which pre-bundling would move.
  optimizeDeps: { exclude: ["@electric-sql/pglite"] },
  worker: { format: "es", plugins: () => [licences.collect()] },
  // The policy refuses data: addresses, so nothing is inlined.
  build: {
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    chunkSizeWarningLimit: 700,
    rolldownOptions: { onLog },
  },
});
