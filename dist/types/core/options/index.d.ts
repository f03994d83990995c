import type { Command, Front, Option } from './option.js';
export declare const OPTIONS: {
    detached: {
        readonly type: "switch";
        readonly commands: readonly ["sign", "verify", "inspect"];
        readonly help: "The signature is in `INPUT.sig.xml`, whatever kind of file the input is.";
        readonly see: "xml.md";
    };
    resolve: {
        readonly type: "text";
        readonly value: "URI=FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify", "inspect"];
        readonly help: "Local content for a reference that leads outside, as `URI=FILE`.";
    };
    'hmac-key': {
        readonly type: "bytes";
        readonly value: "FILE";
        readonly commands: readonly ["countersign", "verify", "inspect"];
        readonly help: "A file with the exact bytes of an HMAC secret, for plain XML.";
    };
    'signed-content': {
        readonly type: "switch";
        readonly only: readonly ["library"];
        readonly commands: readonly ["verify"];
        readonly help: "For plain XML, also returns the bytes that each intact signature covers.";
    };
    format: {
        readonly type: "choice";
        readonly value: "FORMAT";
        readonly choices: readonly ["widget", "tizen", "widget-manifest", "vsix", "office", "hlkx", "3mf", "opc", "pqx", "clickonce", "xml"];
        readonly commands: readonly ["sign", "countersign", "verify", "inspect", "unsign"];
        readonly help: "Overrides detection.";
        readonly see: "reference.md#formats";
    };
    shard: {
        readonly type: "text";
        readonly value: "I/N";
        readonly commands: readonly ["sign", "countersign", "verify", "inspect", "unsign"];
        readonly help: "`I/N` sorts the inputs, and takes every Nth from the Ith on, counting from 1.";
    };
    limit: {
        readonly type: "limits";
        readonly value: "NAME=N";
        readonly repeats: true;
        readonly commands: readonly ["sign", "countersign", "verify", "inspect", "unsign"];
        readonly help: string;
        readonly see: "archives.md#limits";
    };
    'allow-legacy': {
        readonly type: "switch";
        readonly commands: readonly ["sign", "countersign", "verify", "inspect", "unsign", "key check", "key csr", "key self-sign"];
        readonly help: "Accepts SHA-1, DSA and RSA keys of 1024 to 2047 bits. Shorter keys and MD5 never pass.";
    };
    json: {
        readonly type: "switch";
        readonly only: readonly ["cli"];
        readonly commands: readonly ["sign", "countersign", "verify", "inspect", "unsign", "key check", "key csr", "key self-sign", "init", "demo"];
        readonly help: "Prints the report alone on standard output.";
    };
    files: {
        readonly type: "text";
        readonly value: "GLOB";
        readonly repeats: true;
        readonly required: true;
        readonly commands: readonly ["init"];
        readonly help: "The packages or folders that the workflow signs.";
        readonly see: "init.md";
    };
    build: {
        readonly type: "text";
        readonly value: "COMMAND";
        readonly commands: readonly ["init"];
        readonly help: "The command that builds them. Without it they are taken as they are committed.";
    };
    repository: {
        readonly type: "text";
        readonly value: "OWNER/NAME";
        readonly commands: readonly ["init"];
        readonly help: "The repository that the policy trusts. The default is the checkout's remote.";
    };
    environment: {
        readonly type: "text";
        readonly value: "NAME";
        readonly commands: readonly ["init"];
        readonly help: "The GitHub environment of the signing job. The default is `release`.";
    };
    tags: {
        readonly type: "text";
        readonly value: "PATTERN";
        readonly commands: readonly ["init"];
        readonly help: "The tags that start a release. The default is `v*`.";
    };
    strict: {
        readonly type: "switch";
        readonly commands: readonly ["sign", "countersign", "verify"];
        readonly help: "A warning fails the package, which is then not written or published.";
        readonly see: "verifying.md#strict";
    };
    accept: {
        readonly type: "code";
        readonly value: "CODE";
        readonly repeats: true;
        readonly commands: readonly ["sign", "countersign", "verify"];
        readonly help: "A warning that is expected, and so passes a strict run. It never softens an error.";
        readonly see: "problems.md";
    };
    device: {
        readonly type: "text";
        readonly value: "DUID";
        readonly repeats: true;
        readonly commands: readonly ["sign", "countersign", "verify", "key check"];
        readonly help: "A Tizen device. Fails if the distributor's certificate lists devices and not this one.";
    };
    trust: {
        readonly help: "Anchors for any role. A leaf certificate or a public key pins that signer.";
        readonly see: "verifying.md#policy";
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
    };
    'trust-author': {
        readonly help: "Anchors for the author, whose signature becomes required.";
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
    };
    'trust-distributor': {
        readonly help: "Anchors for distributors, one of whose signatures becomes required.";
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
    };
    'trust-timestamp': {
        readonly help: "Anchors for timestamp authorities.";
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
    };
    require: {
        readonly type: "choice";
        readonly value: "ROLE";
        readonly choices: readonly ["author", "distributor"];
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
        readonly help: "A role that needs a trusted signature.";
    };
    'same-author-as': {
        readonly type: "text";
        readonly value: "PACKAGE";
        readonly commands: readonly ["sign", "countersign", "verify"];
        readonly help: "An earlier release, whose author's key must be the same.";
        readonly see: "verifying.md#the-same-author";
    };
    crl: {
        readonly help: "A CRL to apply.";
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
    };
    revocation: {
        readonly type: "choice";
        readonly value: "MODE";
        readonly choices: readonly ["offline", "online", "required"];
        readonly commands: readonly ["countersign", "verify"];
        readonly help: string;
        readonly see: "revocation.md";
    };
    at: {
        readonly type: "time";
        readonly value: "TIME";
        readonly commands: readonly ["countersign", "verify"];
        readonly help: "The time to judge at, in ISO 8601: UTC unless it names a zone. The default is now.";
    };
    'integrity-only': {
        readonly type: "switch";
        readonly commands: readonly ["countersign", "verify"];
        readonly help: "Checks that the signatures are intact, and not who made them.";
    };
    output: {
        readonly type: "text";
        readonly value: "PATH";
        readonly short: "o";
        readonly commands: readonly ["sign", "countersign", "unsign", "key csr", "key self-sign", "init"];
        readonly help: string;
        readonly see: "reference.md#inputs-and-outputs";
    };
    replace: {
        readonly type: "switch";
        readonly commands: readonly ["sign", "countersign"];
        readonly help: "`sign` drops every signature, and `countersign` drops the other distributors'.";
    };
    'skip-signed': {
        readonly type: "switch";
        readonly commands: readonly ["sign", "countersign"];
        readonly help: "Leaves a package `unchanged` if this key has signed the same content already.";
        readonly see: "reference.md#signing-only-what-is-new";
    };
    timestamp: {
        readonly type: "url";
        readonly value: "URL";
        readonly repeats: true;
        readonly commands: readonly ["sign", "countersign", "init"];
        readonly help: "An RFC 3161 server. Several are tried in order. A Tizen signature gets no timestamp.";
    };
    'embed-crl': {
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["sign", "countersign"];
        readonly help: "A CRL to carry in the signature whose chain it is about.";
    };
    'embed-ocsp': {
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["sign", "countersign"];
        readonly help: "An OCSP response to carry in the signature whose chain it is about.";
    };
    exclude: {
        readonly type: "text";
        readonly value: "GLOB";
        readonly repeats: true;
        readonly commands: readonly ["sign"];
        readonly help: "Leaves files out of a folder or a ZIP. `!GLOB` keeps one that is left out by default.";
        readonly see: "archives.md#folders";
    };
    inner: {
        readonly type: "text";
        readonly value: "GLOB";
        readonly repeats: true;
        readonly commands: readonly ["sign"];
        readonly help: "Files inside the package that your own tool signs first, such as `**/*.dll`.";
    };
    'inner-command': {
        readonly type: "text";
        readonly value: "COMMAND";
        readonly commands: readonly ["sign"];
        readonly help: "That tool. `{file}` stands for the file, and `{output}` for a copy that it writes.";
    };
    'inner-timeout': {
        readonly type: "count";
        readonly value: "SECONDS";
        readonly commands: readonly ["sign"];
        readonly help: "How long one run of that tool may take. The default is 300.";
    };
    'inner-jobs': {
        readonly type: "count";
        readonly value: "N";
        readonly commands: readonly ["sign"];
        readonly help: "How many runs of that tool go on at once. The default is 1.";
    };
    number: {
        readonly type: "count";
        readonly value: "N";
        readonly commands: readonly ["countersign"];
        readonly help: "The N of `signatureN.xml` or `sigN.xml`. The default is the highest plus one.";
    };
    only: {
        readonly type: "text";
        readonly value: "SIGNATURE";
        readonly repeats: true;
        readonly commands: readonly ["unsign"];
        readonly help: "A signature to remove, as `inspect` names it. The default is all of them.";
    };
    key: {
        readonly type: "key";
        readonly value: "KEY";
        readonly commands: readonly ["sign", "countersign", "key check", "key csr", "key self-sign", "init"];
        readonly help: string;
        readonly see: "reference.md#keys";
    };
    cert: {
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["sign", "countersign", "key check", "key csr", "key self-sign", "verify", "inspect", "init"];
        readonly help: string;
    };
    hash: {
        readonly type: "choice";
        readonly value: "HASH";
        readonly choices: readonly ["sha256", "sha384", "sha512"];
        readonly commands: readonly ["sign", "countersign", "key check", "key csr", "key self-sign"];
        readonly help: string;
    };
    pin: {
        readonly type: "text";
        readonly only: readonly ["action", "library"];
        readonly commands: readonly ["sign", "countersign", "key check", "key csr", "key self-sign"];
        readonly help: "The PIN of a PKCS#11 token. The default is `PACKSEAL_PIN`.";
    };
    'key-password': {
        readonly type: "text";
        readonly only: readonly ["action", "library"];
        readonly commands: readonly ["sign", "countersign", "key check", "key csr", "key self-sign"];
        readonly help: "The password of a key file. The default is `PACKSEAL_KEY_PASSWORD`.";
    };
    'distributor-key': {
        readonly type: "key";
        readonly value: "KEY";
        readonly commands: readonly ["sign", "init"];
        readonly help: "A second key, which adds a distributor's signature in the same pass.";
    };
    'distributor-cert': {
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["sign", "init"];
        readonly help: "The distributor's certificate and its issuers.";
    };
    'distributor-pin': {
        readonly type: "text";
        readonly only: readonly ["action", "library"];
        readonly commands: readonly ["sign"];
        readonly help: "The distributor's PIN. The default is `PACKSEAL_DISTRIBUTOR_PIN`, then the author's.";
    };
    'distributor-key-password': {
        readonly type: "text";
        readonly only: readonly ["action", "library"];
        readonly commands: readonly ["sign"];
        readonly help: string;
    };
    profile: {
        readonly type: "text";
        readonly value: "FILE";
        readonly commands: readonly ["sign", "countersign", "key check"];
        readonly help: "Takes the author's and the distributors' keys from Tizen Studio's `profiles.xml`.";
    };
    'profile-name': {
        readonly type: "text";
        readonly value: "NAME";
        readonly commands: readonly ["sign", "countersign", "key check"];
        readonly help: "The profile to take from that file. The default is the active one.";
    };
    'allow-expired': {
        readonly type: "switch";
        readonly commands: readonly ["sign", "countersign", "key check"];
        readonly help: "Signs with an expired certificate, with a warning.";
    };
    subject: {
        readonly type: "text";
        readonly value: "DN";
        readonly required: true;
        readonly commands: readonly ["key csr", "key self-sign"];
        readonly help: "The name to certify, such as `CN=Example,O=Example Ltd,C=US`.";
    };
    san: {
        readonly type: "text";
        readonly value: "NAME";
        readonly repeats: true;
        readonly commands: readonly ["key csr", "key self-sign"];
        readonly help: "Another name to certify: `URI:…`, `DNS:…` or `email:…`.";
    };
    days: {
        readonly type: "count";
        readonly value: "N";
        readonly commands: readonly ["key self-sign"];
        readonly help: "How long the certificate is valid. The default is 3650.";
    };
};
export type OptionName = keyof typeof OPTIONS;
export interface NamedOption extends Option {
    name: OptionName;
}
/** The options that a front has for any of these commands, in the table's order. */
export declare function optionsOf(front: Front, ...commands: Command[]): NamedOption[];
/** The option's name in the library: in camel case, and `limits` for the object of limits. */
export declare function propertyOf({ name, type }: NamedOption): string;
/** The help with the words of a choice, in Markdown. */
export declare function helpOf({ help, choices }: Pick<Option, 'help' | 'choices'>): string;
