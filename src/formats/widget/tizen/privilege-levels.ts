// The privileges that need more than the public level, by the last part of their names.
// A privilege that is in no list here is public or unknown, and draws no warning.

export interface RestrictedPrivileges {
  partner: readonly string[];
  platform: readonly string[];
}

/**
 * Under `http://tizen.org/privilege/` in a web app, from the page "Security and API Privileges"
 * for web applications in Tizen's documentation.
 */
export const WEB_PRIVILEGES: RestrictedPrivileges = {
  partner: ['appmanager.certificate', 'appmanager.kill', 'networkbearerselection', 'tee.client'],
  platform: ['bluetoothmanager', 'bookmark.read', 'bookmark.write', 'packagemanager.install'],
};

/**
 * Under `http://tizen.org/privilege/` in a native or .NET app, from the same page for those apps
 * and the platform's privilege-checker. One name can have another level here than in a web app.
 */
export const NATIVE_PRIVILEGES: RestrictedPrivileges = {
  partner: [
    'antivirus.scan',
    'antivirus.webprotect',
    'blocknumber.read',
    'blocknumber.write',
    'dpm.bluetooth',
    'dpm.browser',
    'dpm.camera',
    'dpm.clipboard',
    'dpm.debugging',
    'dpm.email',
    'dpm.location',
    'dpm.lock',
    'dpm.message',
    'dpm.microphone',
    'dpm.password',
    'dpm.security',
    'dpm.settings',
    'dpm.storage',
    'dpm.usb',
    'dpm.wifi',
    'dpm.wipe',
    'dpm.zone',
    'network.route',
    'securesysteminfo',
    'tee.client',
    'voicecontrol.tts',
  ],
  platform: [
    'antivirus.admin',
    'appmanager.kill',
    'autofillmanager',
    'bluetooth.admin',
    'bookmark.admin',
    'devicecertificate',
    'email.admin',
    'gestureactivation',
    'gesturegrab',
    'inputgenerator',
    'keygrab',
    'keymanager.admin',
    'location.enable',
    'nfc.admin',
    'packagemanager.admin',
    'peripheralio',
    'reboot',
    'screenshot',
    'softap.admin',
    'systemsettings.admin',
    'telephony.admin',
    'tethering.admin',
    'voicecontrol.manager',
    'vpnservice.admin',
    'web-history.admin',
    'windowsystem.admin',
    'zigbee.admin',
  ],
};

/**
 * Under `http://developer.samsung.com/privilege/` in any app, from Samsung's Product API
 * references for TVs and signage. Every name that ends in `.partner` needs that level too.
 */
export const SAMSUNG_PRIVILEGES: RestrictedPrivileges = {
  partner: [
    'devicetimer',
    'documentplay',
    'drminfo',
    'network.dhcpoption',
    'syncplay',
    'systemcontrol',
  ],
  platform: [],
};
