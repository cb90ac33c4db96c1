import { t } from '../scripts/messages.ts';
import { fieldsWith, Refused, renewToken } from '../scripts/requests.ts';

type OnProgress = (percent: number) => void;

/** Sends a file as the body, or in a form. */
export async function upload<T>(url: string, body: File | FormData, onProgress: OnProgress): Promise<T> {
  try {
    return await send(url, body, onProgress);
  } catch (error) {
    if ((error as Refused).status !== 403 || !(await renewToken(body instanceof File ? fieldsWith() : body)))
      throw error;
    return send(url, body, onProgress);
  }
}

/** Unlike `fetch`, this can say how far it has come. */
function send<T>(url: string, body: File | FormData, onProgress: OnProgress): Promise<T> {
  return new Promise((resolve, reject) => {
    const sending = Object.assign(new XMLHttpRequest(), { responseType: 'json' as const });
    sending.open('POST', url);
    sending.setRequestHeader('Accept', 'application/json');
    sending.setRequestHeader('Folkmoot-Token', String(fieldsWith().get('_csrf')));
    sending.upload.onprogress = ({ loaded, total }) => onProgress(Math.floor((loaded / total) * 100));
    sending.onloadend = () => {
      const { response, status } = sending;
      if (response && !response.detail) return resolve(response);
      // A proxy refuses with a page of its own.
      reject(
        new Refused(
          response?.detail ?? (status === 413 ? t('script.tooLargeForServer') : t('script.unreachable')),
          status,
        ),
      );
    };
    sending.send(body);
  });
}
