// Tells whether a file carries an Authenticode signature. Whether that holds is not our question.
import { InputFile } from '../../archive/files/input-file.ts';
import { COMPOUND_FILE } from '../../archive/files/sniff.ts';

/** Microsoft's "PE Format" gives these positions, each from the start of what holds it. */
const PE = {
  /** In the DOS header. */
  headerPointer: 0x3c,
  /** After the `PE` mark and the COFF header. */
  optionalHeader: 24,
  /** In the optional header, by its magic number. The count of directories stands just before. */
  directories: new Map([
    [0x10b, 96],
    [0x20b, 112],
  ]),
  /** In the optional header. */
  checksum: 64,
  signatureAlignment: 8,
  directorySize: 8,
  certificateTable: 4,
};

/** Two executables are compared in memory. */
const LARGEST_COMPARED = 128 << 20;

/** The parts of an executable that signing changes, by their positions in the file. */
interface Executable {
  checksum: number;
  /** The directory entry that says where the signature is. */
  entry: number;
  /** Undefined if it has none. */
  signature: number | undefined;
}

/** Undefined if the file is no Windows program or library. */
function readExecutable(file: InputFile): Executable | undefined {
  const dos = file.read(0, PE.headerPointer + 4);
  if (dos.length < PE.headerPointer + 4 || dos.toString('latin1', 0, 2) !== 'MZ') return undefined;
  const start = dos.readUInt32LE(PE.headerPointer);
  const headers = file.read(start, 256);
  if (headers.length < 256 || headers.toString('latin1', 0, 4) !== 'PE\0\0') return undefined;

  const optional = headers.subarray(PE.optionalHeader);
  const directories = PE.directories.get(optional.readUInt16LE(0));
  if (directories === undefined) return undefined;
  if (optional.readUInt32LE(directories - 4) <= PE.certificateTable) return undefined;
  const entry = directories + PE.certificateTable * PE.directorySize;
  const position = optional.readUInt32LE(entry);
  const size = optional.readUInt32LE(entry + 4);
  // A tool that rewrites an assembly may leave the entry behind without the signature.
  const isSigned = position > 0 && size > 0 && position + size <= file.size;
  return {
    checksum: start + PE.optionalHeader + PE.checksum,
    entry: start + PE.optionalHeader + entry,
    signature: isSigned ? position : undefined,
  };
}

/** The first `length` bytes with zeros after the file's end, and wherever signing writes. */
function imageOf(file: InputFile, length: number, { checksum, entry }: Executable): Buffer {
  const image = Buffer.concat([file.read(0, length)], length);
  return image.fill(0, checksum, checksum + 4).fill(0, entry, entry + PE.directorySize);
}

/** Whether an executable is another one with a signature added, and nothing else changed. */
export function isSignedCopyOf(signedPath: string, originalPath: string): boolean {
  using signed = new InputFile(signedPath);
  using original = new InputFile(originalPath);
  const layout = readExecutable(signed);
  const length = Math.ceil(original.size / PE.signatureAlignment) * PE.signatureAlignment;
  if (layout?.signature !== length || length > LARGEST_COMPARED) return false;
  if (layout.entry + PE.directorySize > length) return false;
  return imageOf(signed, length, layout).equals(imageOf(original, length, layout));
}

const SIGNATURE_STREAM = Buffer.from('\x05DigitalSignature', 'utf16le');

/** An installer's signature is a stream of its own. No directory entry spans two chunks. */
function isSignedInstaller(file: InputFile): boolean {
  for (const chunk of file.chunks()) if (chunk.includes(SIGNATURE_STREAM)) return true;
  return false;
}

/** A cabinet with a reserved area of 20 bytes keeps the size of its signature there. */
const CABINET = { flags: 30, reservePresent: 4, reserveSize: 36, signatureSize: 48 };

function isSignedCabinet(head: Buffer): boolean {
  if (head.length < CABINET.signatureSize + 4) return false;
  const hasReserve = (head.readUInt16LE(CABINET.flags) & CABINET.reservePresent) !== 0;
  if (!hasReserve || head.readUInt16LE(CABINET.reserveSize) !== 20) return false;
  return head.readUInt32LE(CABINET.signatureSize) > 0;
}

/** PowerShell, JScript and VBScript files end in a comment with this line, in UTF-8 or UTF-16. */
const END_OF_SCRIPT_SIGNATURE = /SIG (#|\/\/|'') End signature block\W*$/;

function isSignedScript(file: InputFile): boolean {
  const tail = file.read(Math.max(0, file.size - 256)).toString('latin1');
  return END_OF_SCRIPT_SIGNATURE.test(tail.replaceAll('\0', ''));
}

export interface Authenticode {
  /** Whether it is a Windows program or library. */
  isExecutable: boolean;
  isSigned: boolean;
}

export function authenticodeOf(path: string): Authenticode {
  using file = new InputFile(path);
  const executable = readExecutable(file);
  if (executable) return { isExecutable: true, isSigned: executable.signature !== undefined };
  return { isExecutable: false, isSigned: isSignedOtherwise(file) };
}

function isSignedOtherwise(file: InputFile): boolean {
  const head = file.read(0, 64);
  const text = head.toString('latin1');
  if (text.startsWith(COMPOUND_FILE)) return isSignedInstaller(file);
  if (text.startsWith('MSCF')) return isSignedCabinet(head);
  return isSignedScript(file);
}
