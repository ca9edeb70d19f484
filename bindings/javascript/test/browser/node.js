// The little of `node:test`, `node:assert` and `node:fs` that the tests use, for a browser.

export const tests = [];
export const test = (name, run) => tests.push({ name, run });

export async function readFile(url) {
  const response = await fetch(url);
  ok(response.ok, `cannot read ${url}`);
  return response.arrayBuffer();
}

function ok(value, message = "not true") {
  if (!value) throw new Error(message);
}

function equal(found, wanted) {
  ok(Object.is(found, wanted), `${found} is not ${wanted}`);
}

function deepEqual(found, wanted) {
  equal(JSON.stringify(found), JSON.stringify(wanted));
}

function throws(call, properties) {
  try {
    call();
  } catch (error) {
    for (const [name, wanted] of Object.entries(properties)) {
      if (wanted instanceof RegExp) ok(wanted.test(error[name]), `${error} is not ${wanted}`);
      else equal(error[name], wanted);
    }
    return;
  }
  throw new Error("nothing was thrown");
}

export default { ok, equal, deepEqual, throws };
