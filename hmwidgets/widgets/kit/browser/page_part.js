// The browser end of page_part.py: one panel's message holds what a step changed in the others.

// deno-lint-ignore no-unused-vars -- panel.js calls it
function passOnChanges(carrier) {
    dispatchEvent(new CustomEvent('hm-step', { detail: carrier.get('changes_of_others') }));
}

// It returns a function that stops it.
// deno-lint-ignore no-unused-vars -- panel.js and keeper.js call it
function takeChanges(model) {
    function take({ detail: changesByKey }) {
        const changes = changesByKey[model.get('key')] ?? {};
        for (const [name, value] of Object.entries(changes)) model.set(name, value);
    }
    addEventListener('hm-step', take);
    return () => removeEventListener('hm-step', take);
}
