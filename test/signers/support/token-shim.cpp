// A PKCS#11 library that passes calls on to SoftHSM2, logs the ones that tests count, and has the habits of real
// tokens that SoftHSM2 lacks. SHIM_TARGET is the library, SHIM_LOG the log, SHIM_HABIT one of the words below,
// and SHIM_INIT the arguments that NSS wants in C_Initialize.
#include <dlfcn.h>
#include <pkcs11/pkcs11.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static CK_FUNCTION_LIST real, shim;

static bool habit(const char *name) { return getenv("SHIM_HABIT") && !strcmp(getenv("SHIM_HABIT"), name); }

static void note(const char *call) {
  FILE *log = fopen(getenv("SHIM_LOG"), "a");
  fprintf(log, "%s\n", call);
  fclose(log);
}

extern "C" CK_RV C_GetFunctionList(CK_FUNCTION_LIST_PTR_PTR list) {
  ((CK_C_GetFunctionList)dlsym(dlopen(getenv("SHIM_TARGET"), RTLD_NOW), "C_GetFunctionList"))(list);
  shim = real = **list;
  shim.C_Initialize = [](CK_VOID_PTR given) {
    // NSS has one more field than the standard's structure, and reads its arguments from pReserved.
    struct { CK_C_INITIALIZE_ARGS args; CK_VOID_PTR more; } nss = {*(CK_C_INITIALIZE_ARGS *)given, NULL};
    nss.args.pReserved = getenv("SHIM_INIT");
    return real.C_Initialize(&nss);
  };
  shim.C_GetSlotList = [](CK_BBOOL withToken, CK_SLOT_ID_PTR slots, CK_ULONG_PTR count) -> CK_RV {
    if (habit("faulty-list") && withToken) return CKR_DEVICE_ERROR;
    return real.C_GetSlotList(withToken, slots, count);
  };
  shim.C_GetSlotInfo = [](CK_SLOT_ID slot, CK_SLOT_INFO_PTR info) -> CK_RV {
    return habit("faulty-reader") ? CKR_DEVICE_ERROR : real.C_GetSlotInfo(slot, info);
  };
  shim.C_GetTokenInfo = [](CK_SLOT_ID slot, CK_TOKEN_INFO_PTR info) -> CK_RV {
    CK_RV result = real.C_GetTokenInfo(slot, info);
    bool isStore = !memcmp(info->label, "store ", 6);
    if (habit("faulty-store") && isStore) return CKR_DEVICE_ERROR;
    if (habit("hanging-store") && isStore) sleep(600);
    if (habit("final-try")) info->flags |= CKF_USER_PIN_FINAL_TRY;
    if (habit("locked")) info->flags |= CKF_USER_PIN_LOCKED;
    return result;
  };
  shim.C_OpenSession = [](CK_SLOT_ID slot, CK_FLAGS flags, CK_VOID_PTR data, CK_NOTIFY notify, CK_SESSION_HANDLE_PTR out) -> CK_RV {
    if (habit("no-read-only") && !(flags & CKF_RW_SESSION)) return CKR_ARGUMENTS_BAD;
    if (habit("write-protected") && (flags & CKF_RW_SESSION)) return CKR_TOKEN_WRITE_PROTECTED;
    return real.C_OpenSession(slot, flags, data, notify, out);
  };
  shim.C_Login = [](CK_SESSION_HANDLE session, CK_USER_TYPE user, CK_UTF8CHAR_PTR pin, CK_ULONG length) -> CK_RV {
    note(user == CKU_USER ? "login" : "key-login");
    if (habit("noisy")) dprintf(1, "PIN %.*s\n", (int)length, pin), dprintf(2, "PIN %.*s\n", (int)length, pin);
    if (habit("other-key-pin") && user != CKU_USER) return CKR_PIN_INCORRECT;
    return real.C_Login(session, user, pin, length);
  };
  shim.C_GetAttributeValue = [](CK_SESSION_HANDLE session, CK_OBJECT_HANDLE object, CK_ATTRIBUTE_PTR wanted, CK_ULONG count) -> CK_RV {
    for (CK_ULONG i = 0; habit("few-attributes") && i < count; i++) {
      CK_ATTRIBUTE_TYPE type = wanted[i].type;
      if (type == CKA_ALWAYS_AUTHENTICATE || type == CKA_SIGN || type == CKA_MODULUS) return CKR_ATTRIBUTE_TYPE_INVALID;
    }
    CK_RV result = real.C_GetAttributeValue(session, object, wanted, count);
    if (habit("may-not-sign") && wanted->type == CKA_SIGN && wanted->pValue) *(CK_BBOOL *)wanted->pValue = CK_FALSE;
    return result;
  };
  shim.C_SignInit = [](CK_SESSION_HANDLE session, CK_MECHANISM_PTR mechanism, CK_OBJECT_HANDLE key) -> CK_RV {
    if (habit("hashes-itself") && mechanism->mechanism == CKM_RSA_PKCS) return CKR_MECHANISM_INVALID;
    if (habit("sha256-mechanism") && mechanism->mechanism != CKM_SHA256_RSA_PKCS) return CKR_MECHANISM_INVALID;
    if (habit("no-mechanism")) return CKR_MECHANISM_INVALID;
    return real.C_SignInit(session, mechanism, key);
  };
  shim.C_Sign = [](CK_SESSION_HANDLE session, CK_BYTE_PTR data, CK_ULONG length, CK_BYTE_PTR out, CK_ULONG_PTR size) -> CK_RV {
    note("sign");
    if (habit("hang")) sleep(600);
    if (habit("crash")) raise(SIGKILL);
    if (habit("unplugged")) return CKR_DEVICE_REMOVED;
    CK_RV result = real.C_Sign(session, data, length, out, size);
    // A DigestInfo has 51 bytes for SHA-256, and 83 for SHA-512.
    if (habit("sha256-length") && length != 51) return CKR_DATA_LEN_RANGE;
    if (habit("sha256-vague") && length != 51) return CKR_GENERAL_ERROR;
    if (habit("sha512-length") && length != 83) return CKR_ARGUMENTS_BAD;
    if (habit("corrupt")) out[5] ^= 1;
    return result;
  };
  shim.C_Logout = [](CK_SESSION_HANDLE session) { return note("logout"), real.C_Logout(session); };
  shim.C_Finalize = [](CK_VOID_PTR reserved) { return note("finalize"), real.C_Finalize(reserved); };
  *list = &shim;
  return CKR_OK;
}
