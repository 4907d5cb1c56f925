// Share: a link to the result, and what it gives away.

import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { HIDDEN_CONTROLS } from '../app/address.ts';
import { isFit, type Result } from '../app/result.ts';
import { shownSoFar } from '../app/runner.ts';
import { problemOf, type Problem } from '../errors.ts';
import { FitResult, type Link } from '../viewer.ts';
import { app } from './app.ts';
import { OutOfDate } from './notices.tsx';
import { CheckBox, CopyButton, ErrorNotice } from './parts.tsx';

function linkTo({ value }: Result, hasCoefficients: boolean): { link?: Link; problem?: Problem } {
  const [address = ''] = location.href.split('#');
  try {
    return {
      link:
        value instanceof FitResult
          ? value.link(address, hasCoefficients)
          : value.link(address, app.studyForm.value.by),
    };
  } catch (error) {
    return { problem: problemOf(error) };
  }
}

function LinkTo({ result }: { result: Result }) {
  const [hasCoefficients, setCoefficients] = useState(false);
  const [isBare, setBare] = useState(false);
  const { link, problem } = useMemo(
    () => linkTo(result, hasCoefficients),
    [result, hasCoefficients],
  );
  const url = link ? link.url + (isBare ? `&${HIDDEN_CONTROLS}` : '') : '';
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => field.current?.select(), [url]);
  return (
    <>
      <OutOfDate isRepeat />
      {result.value.isPartial && (
        <p class="notice warning">The run has not come to its end, and the link says so.</p>
      )}
      <div class="row">
        <input
          ref={field}
          type="text"
          readOnly
          aria-label="Link"
          data-testid="share-link"
          value={url}
        />
        {link && <CopyButton class="primary" text={url} label="Copy" />}
      </div>
      {isFit(result) && result.value.hasModel && (
        <CheckBox
          label="Include the exact coefficients"
          isOn={hasCoefficients}
          toggle={() => setCoefficients(!hasCoefficients)}
        />
      )}
      <CheckBox
        label="Hide the controls, for slides and frames"
        isOn={isBare}
        toggle={() => setBare(!isBare)}
      />
      <ErrorNotice problem={problem} />
      <p>{link?.discloses}</p>
      {link && <p class="hint">{url.length} characters. Nothing is stored on a server.</p>}
    </>
  );
}

export function Share() {
  const result = useMemo(() => shownSoFar(app), [app.shown.value]);
  return result ? <LinkTo result={result} /> : null;
}
