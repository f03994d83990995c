"""Reads and signs through Azure's Python SDK, and checks each signature against the certificate."""
import hashlib
import sys
import time

from azure.core.credentials import AccessToken
from azure.core.exceptions import ResourceNotFoundError
from azure.keyvault.certificates import CertificateClient
from azure.keyvault.keys import KeyClient
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, utils

url, token, root, *names = sys.argv[1:]


class Credential:
    def get_token(self, *scopes, **options):
        assert scopes == ("https://vault.azure.net/.default",)
        return AccessToken(token, int(time.time()) + 3600)


options = {"connection_verify": root, "verify_challenge_resource": False, "api_version": "7.3"}
keys = KeyClient(url, Credential(), **options)
certificates = CertificateClient(url, Credential(), **options)

for name in names:
    key = keys.get_key(name)
    stored = certificates.get_certificate_version(name, key.properties.version)
    assert stored.key_id == key.id
    certificate = x509.load_der_x509_certificate(bytes(stored.cer))
    is_rsa = key.key_type == "RSA-HSM"
    # The SDK's own client would turn to the host in the key's id, so its generated one is used.
    request = {"algorithm": "RS256" if is_rsa else "ES256", "value": hashlib.sha256(b"x").digest()}
    parameters = keys._models.KeySignParameters(**request)
    signature = keys._client.sign(url, name, key.properties.version, parameters).result
    if is_rsa:
        certificate.public_key().verify(signature, b"x", padding.PKCS1v15(), hashes.SHA256())
    else:
        r, s = (int.from_bytes(half, "big") for half in (signature[:32], signature[32:]))
        der = utils.encode_dss_signature(r, s)
        certificate.public_key().verify(der, b"x", ec.ECDSA(hashes.SHA256()))
    versions = list(keys.list_properties_of_key_versions(name))
    print(name, certificate.subject.rfc4514_string(), len(versions))

try:
    keys.get_key("missing")
except ResourceNotFoundError as error:
    print("missing", error.error.code)
