// A company's proxy and its certificate authority, on loopback.
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { type AddressInfo, connect, type Server } from 'node:net';
import forge from 'node-forge';
import { generateKeyPairSync } from 'node:crypto';
import { onTestFinished } from 'vitest';
import type { Behaviour } from './local-portals.js';

async function listen(server: Server) {
  const sockets = new Set<{ destroy(): void }>();
  await once(server.on('connection', (socket) => sockets.add(socket)).listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void (server.close(), sockets.forEach((socket) => socket.destroy())));
  return (server.address() as AddressInfo).port;
}

/** It sends every request to the same port on loopback, whatever host it names, and wants a password. */
export async function serveProxy() {
  const seen: string[] = [];
  const isKnown = (header?: string) => header === `Basic ${btoa('planner:p@ss')}`;
  const server = createServer((incoming, response) => {
    const { 'proxy-authorization': login, ...headers } = incoming.headers;
    if (!isKnown(login)) return void response.writeHead(407).end();
    const { host, port, pathname, search } = new URL(incoming.url!);
    seen.push(`${incoming.method} ${host}`);
    const onward = request({ host: '127.0.0.1', port, path: pathname + search, method: incoming.method, headers });
    incoming.pipe(
      onward.on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode!, answer.headers))),
    );
  }).on('connect', ({ url, headers }, client) => {
    if (!isKnown(headers['proxy-authorization']))
      return void client.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    seen.push(`CONNECT ${url}`);
    const onward = connect(Number(url!.split(':')[1]), '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
    client
      .on('error', () => onward.destroy())
      .pipe(onward.on('error', () => client.destroy()))
      .pipe(client);
  });
  const address = `127.0.0.1:${await listen(server)}`;
  return { url: `http://planner:p%40ss@${address}`, address, seen };
}

function certificate(name: string, extensions: object[], issuer?: { name: string; key: string }) {
  const { publicKey, privateKey: key } = generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs1', format: 'pem' },
  });
  const made = forge.pki.createCertificate();
  Object.assign(made, { publicKey: forge.pki.publicKeyFromPem(publicKey), serialNumber: '01' });
  Object.assign(made.validity, { notBefore: new Date(Date.now() - 864e5), notAfter: new Date(Date.now() + 864e5) });
  made.setSubject([{ name: 'commonName', value: name }]);
  made.setIssuer([{ name: 'commonName', value: issuer?.name ?? name }]);
  made.setExtensions(extensions);
  made.sign(forge.pki.privateKeyFromPem(issuer?.key ?? key), forge.md.sha256.create());
  return { name, key, cert: forge.pki.certificateToPem(made) };
}

export const AUTHORITY = certificate('Test authority', [{ name: 'basicConstraints', cA: true }]);
export const LOOPBACK = certificate(
  'loopback',
  [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  AUTHORITY,
);

export async function serveTls(behaviour: Behaviour) {
  const server = createTlsServer(LOOPBACK, ({ url, headers }, response) =>
    behaviour(new URL(url!, 'https://127.0.0.1'), response, headers),
  );
  return `https://127.0.0.1:${await listen(server)}`;
}
