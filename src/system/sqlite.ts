/* eslint-disable @typescript-eslint/no-require-imports */
// One SQLite file, through libsql or through the SQLite that Node has had since version 22.
import { Failure } from './errors';
import { libsql } from './libraries';
import { once } from './memo';
import { PLATFORM } from './platform/platform';

export type Parameter = string | number | Buffer | null;

/** What libsql and Node's SQLite have in common. */
interface Database {
  exec(sql: string): void;
  close(): void;
}

/** They differ only in their statements. */
interface Connection {
  database: Database;
  prepare(sql: string): Statement;
}

interface Statement {
  run(parameters: Parameter[]): void;
  firstValue(parameters: Parameter[]): unknown;
}

/** The part of node:sqlite that is used. The types of Node 20 lack it. */
interface NodeSqlite {
  DatabaseSync: new (path: string) => Database & {
    prepare(sql: string): {
      run(...parameters: Parameter[]): void;
      get(...parameters: Parameter[]): object | undefined;
    };
  };
}

/** Some builds of Node lack the full-text search that the index needs. */
const FULL_TEXT_TEST = "CREATE VIRTUAL TABLE test USING fts5(word, content='', contentless_delete=1)";

/**
 * The file's tables are in the schema "file". It is attached to an empty database, because libsql keeps a database's own
 * file open until every statement has been collected as garbage, and Windows cannot rename a file that is open.
 */
export class SqliteFile {
  private readonly connection: Connection = connect();
  private readonly statements: Map<string, Statement> = new Map();

  constructor(path: string) {
    try {
      this.run('ATTACH ? AS file', path);
    } catch (error) {
      this.connection.database.close();
      throw error;
    }
  }

  script(sql: string): void {
    this.connection.database.exec(sql);
  }

  run(sql: string, ...parameters: Parameter[]): void {
    this.prepared(sql).run(parameters);
  }

  /** The first value of the first row. Rows are slow to fetch one by one, so SQLite joins those of a long answer. */
  value(sql: string, ...parameters: Parameter[]): unknown {
    return this.prepared(sql).firstValue(parameters) ?? undefined;
  }

  json<Result>(sql: string, ...parameters: Parameter[]): Result {
    return JSON.parse(this.value(sql, ...parameters) as string) as Result;
  }

  close(): void {
    try {
      this.script('DETACH file');
    } finally {
      this.connection.database.close();
    }
  }

  private prepared(sql: string): Statement {
    const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}

/** The archives have no libsql, since their Node has SQLite. */
function connect(): Connection {
  const preferred = PLATFORM.prefersNodeSqlite ? nodeSqlite() : undefined;
  if (preferred) return throughNode(preferred);
  try {
    return throughLibsql();
  } catch {
    const builtIn = nodeSqlite();
    if (builtIn) return throughNode(builtIn);
    throw new Failure('SQLite cannot be loaded; build mh on this system, or use Node 22.16 or later');
  }
}

function throughLibsql(): Connection {
  const database = new (libsql())(':memory:');
  return {
    database,
    prepare(sql) {
      const statement = database.prepare(sql);
      return {
        run: (parameters) => statement.run(parameters),
        firstValue: (parameters) => (statement.raw().get(parameters) as unknown[] | undefined)?.[0],
      };
    },
  };
}

function throughNode({ DatabaseSync }: NodeSqlite): Connection {
  const database = new DatabaseSync(':memory:');
  return {
    database,
    prepare(sql) {
      const statement = database.prepare(sql);
      return {
        run: (parameters) => statement.run(...parameters),
        firstValue: (parameters) => Object.values<unknown>({ ...statement.get(...parameters) })[0],
      };
    },
  };
}

const nodeSqlite = once((): NodeSqlite | undefined => {
  try {
    const sqlite = withoutWarnings(() => require('node:sqlite') as NodeSqlite);
    const database = new sqlite.DatabaseSync(':memory:');
    database.exec(FULL_TEXT_TEST);
    database.close();
    return sqlite;
  } catch {
    return undefined;
  }
});

/* eslint-disable no-restricted-properties, @typescript-eslint/unbound-method */
/** Node 22 warns that its SQLite is experimental, which a user can do nothing about. */
function withoutWarnings<Result>(load: () => Result): Result {
  const { emitWarning } = process;
  process.emitWarning = (): void => undefined;
  try {
    return load();
  } finally {
    process.emitWarning = emitWarning;
  }
}
