// The servers that the libraries are run against. None asks for a password, or keeps its data.
//
//   const server = await startPostgres();
//   const pool = new pg.Pool({ connectionString: server.url });
//   …
//   await pool.end();
//   await server.stop();
import { existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { findProgram, HOST, IS_ROOT, type Server, startServer } from "./server.js";

export type { Server };

/** Debian keeps each version's programs in a folder of its own here. */
const DEBIAN_POSTGRES = "/usr/lib/postgresql";
/** Where .ci/run puts what it takes from conda-forge. */
const CONDA_BIN = fileURLToPath(new URL("../../../.cache/conda/bin", import.meta.url));

const flags = (values: Record<string, string | number>) =>
  Object.entries(values).map(([name, value]) => `--${name}=${value}`);

export function startPostgres(): Promise<Server> {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES).sort().reverse() : [];
  const folders = versions.map((version) => `${DEBIAN_POSTGRES}/${version}/bin`);
  return startServer(
    (folder, port) => ({
      prepare: [
        findProgram("initdb", folders),
        "--no-sync",
        ...flags({ pgdata: folder, username: "postgres", auth: "trust", encoding: "UTF8" }),
      ],
      serve: [
        findProgram("postgres", folders),
        `-D${folder}`,
        ...flags({ listen_addresses: HOST, port, unix_socket_directories: "", fsync: "off" }),
      ],
      ready: /ready to accept connections/,
      url: `postgres://postgres@${HOST}:${port}/postgres`,
      signal: "SIGQUIT",
    }),
    { refusesRoot: true },
  );
}

export function startMariaDb(): Promise<Server> {
  return startServer((folder, port) => {
    const shared = ["--no-defaults", `--datadir=${folder}/data`, ...(IS_ROOT ? ["--user=root"] : [])];
    return {
      prepare: [findProgram("mariadb-install-db"), ...shared, "--auth-root-authentication-method=normal"],
      serve: [
        findProgram("mariadbd", ["/usr/sbin"]),
        ...shared,
        ...flags({ "bind-address": HOST, port, socket: `${folder}/socket` }),
      ],
      ready: /ready for connections/,
      url: `mysql://root@${HOST}:${port}/test`,
    };
  });
}

export function startRedis(): Promise<Server> {
  return startServer((_, port) => ({
    serve: [findProgram("redis-server"), "--bind", HOST, "--port", String(port), "--save", ""],
    ready: /Ready to accept connections/,
    url: `redis://${HOST}:${port}`,
  }));
}

/** A replica set of one, as transactions need. It takes writes once it has been sent `replSetInitiate`. */
export function startMongoDb(): Promise<Server> {
  return startServer((folder, port) => ({
    serve: [
      findProgram("mongod", [CONDA_BIN]),
      "--nounixsocket",
      ...flags({ dbpath: folder, bind_ip: HOST, port, replSet: "only" }),
    ],
    ready: /Waiting for connections/,
    url: `mongodb://${HOST}:${port}/test?directConnection=true`,
  }));
}
