// The process that a PKCS#11 library is loaded into. It makes one call for each message, and
// answers each in turn.

export interface HostRequest {
  /** `loadAddon`, or a method of the addon's PKCS11 class. */
  method: string;
  args: unknown[];
}

export interface HostReply {
  result?: unknown;
  error?: string;
}

type Binding = Record<string, ((...args: unknown[]) => unknown) | undefined>;
let binding: Binding = {};

function perform({ method, args }: HostRequest): unknown {
  if (method === 'loadAddon') {
    const addon = { exports: {} as { PKCS11: new () => Binding } };
    process.dlopen(addon, args[0] as string);
    binding = new addon.exports.PKCS11();
    return undefined;
  }
  const result = binding[method]?.(...args);
  // The parent disconnects when it is done, or dies. Finalizing closes the sessions, and with them
  // the login.
  if (method === 'C_Initialize') process.on('disconnect', () => binding.C_Finalize?.());
  // C_Sign fills its last argument and returns the length.
  return method === 'C_Sign' ? (args[2] as Buffer).subarray(0, result as number) : result;
}

process.on('message', (request: HostRequest) => {
  let reply: HostReply;
  try {
    reply = { result: perform(request) };
  } catch (error) {
    reply = { error: (error as Error).message };
  }
  process.send?.(reply, () => undefined);
});
