import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { accountFor, canReach } from './account.js';
import { binariesFor } from './binaries.js';

const USER = 'gridwright';
const PASSWORD_FILE = 'password';
const LOCK_FILE = 'postmaster.pid';
const LOG_FILE = 'server.log';
/** How Windows ends a program that lacks a DLL. */
const MISSING_LIBRARY = 0xc0000135;
const SETTINGS = `
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
max_connections = 200
shared_buffers = 256MB
max_wal_size = 2GB
checkpoint_timeout = 15min
random_page_cost = 1.1
log_checkpoints = off
log_min_error_statement = panic
log_error_verbosity = terse
`;

/** What postmaster.pid says. */
export interface Lock {
  text: string;
  pid: number;
  port: number | null;
  /** False where its process is surely no PostgreSQL. */
  mayBeAlive: boolean;
}

/** The files and the server of the embedded PostgreSQL in one data directory. */
export class Cluster {
  readonly folder: string;

  constructor(private readonly dataDir: string) {
    this.folder = join(dataDir, 'postgres');
  }

  exists(): boolean {
    return fs.existsSync(join(this.folder, 'PG_VERSION'));
  }

  /** Creates the files unless they exist. They appear all at once, so of two processes that try, one wins. */
  async create(): Promise<void> {
    if (this.exists()) return;
    makeFolder(this.dataDir, process.platform === 'linux' ? 0o700 : 0o711);
    const draft = fs.mkdtempSync(`${this.folder}-new-`);
    try {
      const password = randomBytes(24).toString('hex');
      fs.writeFileSync(join(draft, PASSWORD_FILE), password, { mode: 0o600 });
      fs.mkdirSync(join(draft, 'data'));
      this.handOver(draft);
      const flags = [`--username=${USER}`, `--pwfile=../${PASSWORD_FILE}`, '--auth=scram-sha-256', '--encoding=UTF8'];
      await this.run('initdb', join(draft, 'data'), ['--locale=C', ...flags]);
      fs.renameSync(join(draft, PASSWORD_FILE), join(draft, 'data', PASSWORD_FILE));
      fs.appendFileSync(join(draft, 'data/postgresql.conf'), SETTINGS);
      fs.renameSync(join(draft, 'data'), this.folder);
    } catch (error) {
      if (!this.exists()) throw error;
    } finally {
      fs.rmSync(draft, { recursive: true, force: true });
    }
  }

  url(port: number): string {
    const password = fs.readFileSync(join(this.folder, PASSWORD_FILE), 'utf8');
    return `postgresql://${USER}:${password}@127.0.0.1:${port}/postgres`;
  }

  /** Null if there is no such file. */
  readLock(): Lock | null {
    const path = join(this.folder, LOCK_FILE);
    if (!fs.existsSync(path)) return null;
    const text = readIfPresent(path);
    const [pid, , , port] = text.split('\n').map(Number);
    // A server that has only just made the file has yet to fill it.
    return { text, pid, port: port || null, mayBeAlive: !(pid > 0) || isPostgres(pid) };
  }

  /** False if another has taken its place. PostgreSQL would take any process with the file's id for a live server. */
  removeLock({ text }: Lock): boolean {
    const isSame = this.readLock()?.text === text;
    if (isSame) fs.rmSync(join(this.folder, LOCK_FILE), { force: true });
    return isSame;
  }

  /** Starts the server on `port`, or else on the last one used if that is free, so that other tools find it again. */
  async start(port?: number): Promise<void> {
    this.handOver(this.folder);
    const last = /"-p" "(\d+)"/.exec(readIfPresent(join(this.folder, 'postmaster.opts')))?.[1];
    port ??= await freePort(Number(last ?? 0)).catch(() => freePort(0));
    const flags = [`--log=${LOG_FILE}`, `--options=-p ${port}`, '--timeout=600'];
    try {
      await this.run('pg_ctl', this.folder, ['start', ...flags]);
    } catch (error) {
      const log = readIfPresent(join(this.folder, LOG_FILE)).slice(-2000);
      const cause = [...log.matchAll(/(?:FATAL|PANIC): +(.*)/g)].at(-1)?.[1];
      throw cause ? new Error(cause, { cause: error }) : error;
    }
  }

  async stop(): Promise<void> {
    await this.run('pg_ctl', this.folder, ['stop', '--mode=fast']);
  }

  /** Gives a folder, new or copied from elsewhere, the owner and mode that PostgreSQL demands. */
  private handOver(folder: string): void {
    const account = accountFor(this.folder);
    if (account && fs.statSync(folder).uid !== account.uid) {
      const inside = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
      for (const path of [...inside, '']) fs.lchownSync(join(folder, path), account.uid, account.gid);
    }
    fs.chmodSync(folder, 0o700);
  }

  /** Runs one of PostgreSQL's programs on `folder`. That is given in the environment, since pg_ctl puts its arguments through a shell. */
  private async run(program: string, folder: string, args: string[]): Promise<void> {
    const account = accountFor(this.folder);
    // The child enters its folder while it is still root. Linux then lets it in through /proc, whatever lies above.
    const real = fs.realpathSync(folder);
    const here = canReach(account, real) ? real : '/proc/self/cwd';
    if (here !== real && process.platform !== 'linux') throw new Error(`only root can enter ${this.dataDir}`);

    const child = spawn(join(binariesFor(account), program), args, {
      ...account,
      cwd: folder,
      env: {
        PATH: process.env.PATH,
        SystemRoot: process.env.SystemRoot,
        COMSPEC: process.env.COMSPEC,
        LC_ALL: 'C',
        PGDATA: here,
      },
      stdio: ['ignore', 'ignore', 'pipe'],
      // Ctrl-C must reach Gridwright alone, which needs the database to hand its runs back.
      detached: true,
      windowsHide: true,
    });
    let complaint = '';
    child.stderr.on('data', (chunk) => (complaint += chunk));
    // On Windows the server inherits the pipe, which then never closes.
    const [status] = await once(child, process.platform === 'win32' ? 'exit' : 'close');
    child.stderr.destroy();
    if (status === MISSING_LIBRARY)
      throw new Error('it needs the Microsoft Visual C++ Redistributable (x64), 2015 or later');
    if (status !== 0) throw new Error(complaint.trim() || `${program} failed`);
  }
}

/** Node's own recursive mkdir spins for ever where the file system refuses with ENOENT, as /proc does. */
function makeFolder(path: string, mode?: number): void {
  if (fs.existsSync(path)) return;
  if (dirname(path) !== path) makeFolder(dirname(path));
  try {
    fs.mkdirSync(path, { mode });
  } catch (error) {
    if (!fs.existsSync(path)) throw error;
  }
}

function readIfPresent(path: string): string {
  try {
    return fs.readFileSync(path, 'utf8');
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code!)) return '';
    throw error;
  }
}

function isPostgres(pid: number): boolean {
  if (process.platform === 'linux') return /^\d+ \(postgres\) [^ZX]/.test(readIfPresent(`/proc/${pid}/stat`));
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function freePort(wanted: number): Promise<number> {
  const server = createServer().listen(wanted, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
