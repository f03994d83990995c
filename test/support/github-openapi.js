// GitHub's published OpenAPI description, as a router and a judge of requests and replies.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import Ajv from 'ajv';

const folder = dirname(createRequire(import.meta.url).resolve('@octokit/openapi'));
const description = JSON.parse(readFileSync(join(folder, 'generated/api.github.com.json'), 'utf8'));

const follow = (item) =>
  item?.$ref?.split('/').reduce((at, key) => (key === '#' ? description : at[key]), 0) ?? item;

/** Inlines references, and makes unions of `nullable` and of `oneOf`, whose branches overlap in this description. */
function plain(node) {
  if (Array.isArray(node)) return node.map(plain);
  if (node === null || typeof node !== 'object') return node;
  const { nullable, ...rest } = follow(node);
  const schema = Object.fromEntries(
    Object.entries(rest).map(([key, value]) => [key === 'oneOf' ? 'anyOf' : key, plain(value)]),
  );
  return nullable === true ? { anyOf: [{ type: 'null' }, schema] } : schema;
}

const ajv = new Ajv({
  strict: false,
  validateFormats: false,
  validateSchema: false,
  code: { optimize: false },
});
const validators = new Map();

function faultsOf(schema, value, what) {
  if (!validators.has(schema)) validators.set(schema, ajv.compile(plain(schema)));
  const validate = validators.get(schema);
  return validate(value) ? [] : [`${what}: ${ajv.errorsText(validate.errors)}`];
}

/** The operations with these ids, each with a `pattern` for its path. */
export function operationsNamed(ids) {
  return Object.entries(description.paths).flatMap(([path, methods]) =>
    Object.entries(methods)
      .filter(([, operation]) => ids.includes(operation.operationId))
      .map(([method, operation]) => ({
        ...operation,
        method: method.toUpperCase(),
        pattern: new RegExp(
          `^${path.replaceAll('.', '\\.').replace(/\{(\w+)\}/g, '(?<$1>[^/]+?)')}$`,
        ),
      })),
  );
}

export function requestFaults({ operationId, parameters, requestBody }, query, body) {
  const known = parameters.map(follow).filter((parameter) => parameter.in === 'query');
  const unknown = Object.keys(query).filter((key) => !known.some(({ name }) => name === key));
  const missing = known
    .filter(({ name, required }) => required && !(name in query))
    .map(({ name }) => name);
  const schema = requestBody?.content['application/json']?.schema;
  if (schema) unknown.push(...Object.keys(body).filter((key) => !(key in schema.properties)));
  return [
    ...[...unknown, ...missing].map((name) => `${operationId} request: unknown or missing ${name}`),
    ...(schema ? faultsOf(schema, body, `${operationId} request`) : []),
  ];
}

/** The description lists few of the errors that an operation can give. Those that it lacks must be basic errors. */
export function replyFaults({ operationId, responses }, status, body) {
  const response = follow(responses[status]);
  if (!response && status < 400) return [`${operationId} reply: ${status} is not described`];
  const described = response?.content?.['application/json']?.schema;
  const schema =
    described ?? (status >= 400 ? description.components.schemas['basic-error'] : undefined);
  if (!schema || Buffer.isBuffer(body)) return [];
  // The description's prose tells of the state "starter"; its enum lacks it.
  const known = JSON.parse(JSON.stringify(body).replaceAll('"state":"starter"', '"state":"open"'));
  return faultsOf(schema, known, `${operationId} reply ${status}`);
}
