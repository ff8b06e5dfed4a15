/**
 * Drives a page's one passkey form. The form's `data-` attributes hold WebAuthn's options as JSON,
 * and the browser's answer goes into fields that are made here. The button is disabled from the
 * first tap, so a challenge is answered once. The block keeps these names from other scripts.
 */
export const PASSKEY_SCRIPT = `
{
  const form = document.getElementById('passkey'), button = document.getElementById('passkey-button');
  const say = (text) => { document.getElementById('passkey-status').textContent = text; };
  const bytes = (text) => Uint8Array.from(atob(text.replace(/-/g, '+').replace(/_/g, '/')), (c) => c.charCodeAt(0));
  const text = (buffer) => btoa(String.fromCharCode(...new Uint8Array(buffer))).replace(/\\+/g, '-').replace(/\\//g, '_').replace(/=/g, '');
  const options = (json) => JSON.parse(json, (name, value) => {
    if (name === 'challenge') return bytes(value);
    return value?.id && name !== 'rp' ? { ...value, id: bytes(value.id) } : value;
  });
  let autofill, isSent = false;
  const send = ({ id, response }) => {
    if (isSent) return;
    isSent = button.disabled = true;
    say('Checking the passkey…');
    const fields = { id, transports: response.getTransports?.().join(' ') };
    for (const name of ['clientDataJSON', 'attestationObject', 'authenticatorData', 'signature', 'userHandle']) {
      fields[name] = response[name] && text(response[name]);
    }
    for (const [name, value] of Object.entries(fields)) {
      if (value) form.append(Object.assign(document.createElement('input'), { type: 'hidden', name, value }));
    }
    form.submit();
  };
  const offerAutofill = async () => {
    if (!('autofill' in form.dataset)) return;
    const { signal } = autofill = new AbortController();
    if (!await PublicKeyCredential.isConditionalMediationAvailable?.()) return;
    const publicKey = options(form.dataset.get);
    navigator.credentials.get({ publicKey, signal, mediation: 'conditional' }).then(send, () => {});
  };
  const ask = async (event) => {
    event.preventDefault();
    if (button.disabled) return;
    button.disabled = true;
    autofill?.abort();
    say('');
    const { create, get } = form.dataset, publicKey = options(create ?? get);
    try {
      send(await navigator.credentials[create ? 'create' : 'get']({ publicKey }));
    } catch ({ name }) {
      if (isSent) return;
      if (!create) say('No passkey was used. Try again, or sign in another way.');
      else if (name === 'InvalidStateError') say('That device has a passkey for this account already.');
      else say('No passkey was made. It needs a device with a PIN, a fingerprint or face recognition.');
      button.disabled = false;
      button.focus();
      offerAutofill();
    }
  };
  if (form && window.PublicKeyCredential && !/^[\\d.]+$|:/.test(location.hostname)) {
    for (const part of document.querySelectorAll('[data-passkeys]')) part.hidden = part.dataset.passkeys === 'without';
    button.addEventListener('click', ask);
    addEventListener('pageshow', ({ persisted }) => { if (persisted && isSent) location.reload(); });
    offerAutofill();
  }
}
`;
