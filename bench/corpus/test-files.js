const TEST_FILE = /[.\-_](test|spec|test-d|bench)\.\w+$/;
const TEST_FOLDER = /(^|[\\/])_*(tests?|spec|e2e|mocks|fixtures)_*($|[\\/])/;

/** Whether a path inside a project is a test, or something that only tests use. */
export function isTest(relativePath) {
  return TEST_FILE.test(relativePath) || TEST_FOLDER.test(relativePath);
}
