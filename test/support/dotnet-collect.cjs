// Keeps a copy of every Open Packaging file that packseal writes in this process, in the folder
// PACKSEAL_TEST_WRITTEN. Every front puts its output in place by renaming a temporary file.
const fs = process.getBuiltinModule('node:fs');
const { syncBuiltinESMExports } = process.getBuiltinModule('node:module');
const { basename, join } = process.getBuiltinModule('node:path');

const folder = process.env.PACKSEAL_TEST_WRITTEN;
const rename = fs.renameSync;
let count = 0;

/** A signature is the last entry that packseal adds, so the end of the ZIP's directory names it. */
function hasSignaturePart(path) {
  const stats = fs.statSync(path);
  if (!stats.isFile()) return false;
  const tail = Buffer.alloc(Math.min(stats.size, 1 << 17));
  const fd = fs.openSync(path);
  fs.readSync(fd, tail, 0, tail.length, stats.size - tail.length);
  fs.closeSync(fd);
  return tail.includes('PK\x05\x06') && (tail.includes('.psdsxs') || tail.includes('/origin.sigs'));
}

fs.renameSync = (from, to) => {
  rename(from, to);
  if (!hasSignaturePart(to)) return;
  fs.copyFileSync(to, join(folder, `${process.pid}-${count++}-${basename(to).slice(-100)}`));
};
syncBuiltinESMExports();
