// Serves a folder to this machine alone: node serve.js FOLDER PORT

import { once } from "node:events";
import { realpathSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".wasm": "application/wasm",
};

/**
 * @param {string} folder
 * @param {number} port 0 for any that is free.
 */
export async function serve(folder, port) {
  const server = createServer(async (request, response) => {
    try {
      // Parsing resolves each "..", and nothing is unescaped, so the path stays within the folder.
      const { pathname } = new URL(request.url ?? "", "http://localhost");
      const file = join(folder, pathname.endsWith("/") ? `${pathname}index.html` : pathname);
      const body = await readFile(file);
      response.writeHead(200, { "Content-Type": TYPES[extname(file)] ?? "text/plain" }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close() };
}

if (realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const [folder, port] = process.argv.slice(2);
  try {
    console.log(`The page is at ${(await serve(folder, Number(port))).url} until Ctrl-C.`);
  } catch (error) {
    console.error(`${error.message}: choose another port, as in make page PORT=8001`);
    process.exitCode = 1;
  }
}
