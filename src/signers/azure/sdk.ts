// Puts our own transport under Azure's SDKs.
import { createHttpHeaders, type HttpClient, type ProxySettings } from '@azure/core-rest-pipeline';
import type { Answer, Request } from '../../network/send.ts';
import { requestTimeout } from '../cloud/faults.ts';

export type AzureRequest = Omit<Request, 'maxBytes'>;
export type Transport = (url: URL, request: AzureRequest) => Promise<Answer>;

export interface SdkOptions {
  httpClient: HttpClient;
  retryOptions: { maxRetries: 0 };
  redirectOptions: { maxRetries: 0 };
  proxyOptions: ProxySettings;
}

/**
 * Nothing connects to this, since the transport chooses the proxy. Without it an SDK would read
 * HTTPS_PROXY too, and fail on one that has no scheme.
 */
const UNUSED_PROXY = { host: 'http://localhost', port: 1 };

function headersOf({ headers }: Answer): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, String(value)]));
}

/** With these options an SDK opens no connection itself, follows no redirect and never retries. */
export function sdkOptions(transport: Transport): SdkOptions {
  const httpClient: HttpClient = {
    async sendRequest(request) {
      const headers = request.headers.toJSON();
      // The SDK asks for compressed answers, which the transport does not unpack.
      delete headers['accept-encoding'];
      const answer = await transport(new URL(request.url), {
        method: request.method,
        headers,
        body: typeof request.body === 'string' ? request.body : undefined,
        signal: AbortSignal.timeout(requestTimeout()),
      });
      return {
        request,
        status: answer.status,
        headers: createHttpHeaders(headersOf(answer)),
        bodyAsText: answer.body.toString(),
      };
    },
  };
  return {
    httpClient,
    retryOptions: { maxRetries: 0 },
    redirectOptions: { maxRetries: 0 },
    proxyOptions: UNUSED_PROXY,
  };
}
