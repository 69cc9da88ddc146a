// Serves the page and its pictures, so that the window needs no access to files.
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { protocol } from 'electron';
import { toFailure } from '../../native-worker/api/errors.ts';
import { SCHEME } from '../api/urls.ts';
import { warmJobsSoon } from '../engine/lanes.ts';
import { readThumbnail, readTile } from './pictures.ts';
import type { Session } from './session.ts';

const PAGE = new URL('../renderer/', import.meta.url);

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

const ASSET = /^\/(index\.html|assets\/[\w-][\w.-]*)$/;
const PICTURE = /^\/(?:thumbnail|tile)\/([a-z-]+)\/(\d+)\/([^/]+)(?:\/(\d+)\/(\d+)\/(\d+))?$/;

function respond(body: Uint8Array | string, type: string, status = 200): Response {
  const headers = { 'content-type': type, 'content-security-policy': POLICY, 'x-content-type-options': 'nosniff' };
  return new Response(body as BodyInit, { status, headers });
}

async function serve(session: Session, path: string): Promise<Response> {
  const asset = ASSET.exec(path)?.[1];
  if (asset) return respond(await readFile(new URL(asset, PAGE)), TYPES[extname(asset)]);

  const match = PICTURE.exec(path);
  if (!match) return respond('Not found', 'text/plain', 404);
  const picture = { kind: match[1], id: Number(match[2]), version: match[3] };
  const [level, column, row] = match.slice(4).map(Number);
  const response = match[4]
    ? respond(await readTile(session.project, picture, { level, column, row }), 'application/octet-stream')
    : respond(await readThumbnail(session.project, picture), 'image/jpeg');
  warmJobsSoon();
  return response;
}

/** Must run before the app is ready. */
export function registerScheme(): void {
  const privileges = { standard: true, secure: true, supportFetchAPI: true };
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges }]);
}

export function serveScheme(session: Session): void {
  protocol.handle(SCHEME, ({ url }) =>
    serve(session, new URL(url).pathname).catch((error) => respond(toFailure(error).message, 'text/plain', 422)),
  );
}
