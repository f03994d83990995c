export declare const TRUST_OPTIONS: {
    readonly trust: {
        readonly help: "Anchors for any role. A leaf certificate or a public key pins that signer.";
        readonly see: "verifying.md#policy";
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
    };
    readonly 'trust-author': {
        readonly help: "Anchors for the author, whose signature becomes required.";
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
    };
    readonly 'trust-distributor': {
        readonly help: "Anchors for distributors, one of whose signatures becomes required.";
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
    };
    readonly 'trust-timestamp': {
        readonly help: "Anchors for timestamp authorities.";
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
    };
    readonly require: {
        readonly type: "choice";
        readonly value: "ROLE";
        readonly choices: readonly ["author", "distributor"];
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
        readonly help: "A role that needs a trusted signature.";
    };
    readonly 'same-author-as': {
        readonly type: "text";
        readonly value: "PACKAGE";
        readonly commands: readonly ["sign", "countersign", "verify"];
        readonly help: "An earlier release, whose author's key must be the same.";
        readonly see: "verifying.md#the-same-author";
    };
    readonly crl: {
        readonly help: "A CRL to apply.";
        readonly type: "material";
        readonly value: "FILE";
        readonly repeats: true;
        readonly commands: readonly ["countersign", "verify"];
    };
    readonly revocation: {
        readonly type: "choice";
        readonly value: "MODE";
        readonly choices: readonly ["offline", "online", "required"];
        readonly commands: readonly ["countersign", "verify"];
        readonly help: string;
        readonly see: "revocation.md";
    };
    readonly at: {
        readonly type: "time";
        readonly value: "TIME";
        readonly commands: readonly ["countersign", "verify"];
        readonly help: "The time to judge at, in ISO 8601: UTC unless it names a zone. The default is now.";
    };
    readonly 'integrity-only': {
        readonly type: "switch";
        readonly commands: readonly ["countersign", "verify"];
        readonly help: "Checks that the signatures are intact, and not who made them.";
    };
};
export declare const STRICTNESS_OPTIONS: {
    readonly strict: {
        readonly type: "switch";
        readonly commands: readonly ["sign", "countersign", "verify"];
        readonly help: "A warning fails the package, which is then not written or published.";
        readonly see: "verifying.md#strict";
    };
    readonly accept: {
        readonly type: "code";
        readonly value: "CODE";
        readonly repeats: true;
        readonly commands: readonly ["sign", "countersign", "verify"];
        readonly help: "A warning that is expected, and so passes a strict run. It never softens an error.";
        readonly see: "problems.md";
    };
    readonly device: {
        readonly type: "text";
        readonly value: "DUID";
        readonly repeats: true;
        readonly commands: readonly ["sign", "countersign", "verify", "key check"];
        readonly help: "A Tizen device. Fails if the distributor's certificate lists devices and not this one.";
    };
};
