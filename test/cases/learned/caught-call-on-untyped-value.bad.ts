// The `catch` block shows that `step()` is expected to throw.
export function rowsOf(database: any, sql: string): Promise<unknown[]> {
  return new Promise((resolve, reject) => {
    try {
      const query = database.prepare(sql); //~ no-leak
      const rows = [];
      while (query.step()) rows.push(query.get());
      query.free();
      resolve(rows);
    } catch (error) {
      reject(error);
    }
  });
}
