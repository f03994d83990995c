// The parts that the loopback GitHub's replies share.

export const NOW = '2026-01-01T00:00:00Z';

/** Fields that the description requires and no client here reads. */
export const filler = (names, value = '') =>
  Object.fromEntries(names.split(' ').map((name) => [name, value]));

export const BOT = {
  ...filler(
    'avatar_url events_url followers_url following_url gists_url gravatar_id html_url node_id',
  ),
  ...filler('organizations_url received_events_url repos_url starred_url subscriptions_url url'),
  id: 41898282,
  login: 'github-actions[bot]',
  type: 'Bot',
  site_admin: false,
};

export const reply = (status, body, headers) => ({ status, body, headers });

export const refusal = (status, message, { headers, errors } = {}) =>
  reply(status, { message, errors, documentation_url: 'https://docs.github.com/rest' }, headers);

export const notFound = () => refusal(404, 'Not Found');

export function page({ query, url }, items) {
  const [size, number] = [Math.min(Number(query.per_page ?? 30), 100), Number(query.page ?? 1)];
  const next = new URL(url);
  next.searchParams.set('page', number + 1);
  const headers = items.length > size * number ? { link: `<${next}>; rel="next"` } : {};
  return reply(200, items.slice(size * (number - 1), size * number), headers);
}
