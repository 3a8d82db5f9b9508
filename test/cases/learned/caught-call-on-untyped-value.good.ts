// `resolve()` does not throw, so nothing is freed twice.
export function rowsOf(database: any, sql: string): Promise<unknown[]> {
  return new Promise((resolve, reject) => {
    let query;
    try {
      query = database.prepare(sql);
      const rows = [];
      while (query.step()) rows.push(query.get());
      query.free();
      resolve(rows);
    } catch (error) {
      if (query) query.free();
      reject(error);
    }
  });
}
