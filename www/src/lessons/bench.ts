// The lesson on a bench's flaws.

import { run, type Lesson, type Step } from './lesson.ts';

const TUBE = 'example=saleh&layers=2';

/** The flaw is first left in the capture, and then removed. */
function removing(
  flaw: string,
  words: Pick<Step, 'text' | 'question' | 'choices' | 'right' | 'answer'>,
): Step {
  return {
    ...words,
    look: 'spectrum',
    before: run(`${TUBE}&flaw=${flaw}&keep=${flaw}`),
    after: run(`${TUBE}&flaw=${flaw}`),
  };
}

export const FLAWED_BENCH: Lesson = {
  name: 'flawed-bench',
  title: 'Why is my predistortion stuck?',
  steps: [
    removing('spur', {
      text:
        'On a flawless bench this amplifier is predicted to reach −60 dBc. Each step gives the bench one flaw, and ' +
        'at first leaves it in. Here a line stands in the upper adjacent channel.',
      question: 'The line is not in the input. Can a predistorter remove it?',
      choices: ['Yes, with more layers', 'No, the amplifier never sent it'],
      right: 1,
      answer:
        'It is a spur of the receiver, and spoilt the prediction by over 12 dB. It has now been subtracted from the capture.',
    }),
    removing('receiver-band', {
      text: 'The output’s shoulders end in a cliff, where the receiver’s filter cuts them off.',
      question: 'Does the amplifier look better or worse than it is?',
      choices: ['Better', 'Worse'],
      right: 0,
      answer:
        'It looked about 2.5 dB better, while the prediction was over 15 dB worse. A model of what the receiver did see ' +
        'now fills in the rest. Only a wider receiver can confirm that.',
    }),
    removing('clock-offset', {
      text: 'The receiver’s clock slips by half a sample over the capture. The error is largest at the edges of the band.',
      question: 'What does half a sample cost the model?',
      choices: ['About 3 dB', 'Over 25 dB'],
      right: 1,
      answer:
        'It cost over 25 dB, since no fixed delay fits both ends. The capture has now been resampled. At the bench, lock the clocks.',
    }),
    removing('phase-noise', {
      text: 'Two oscillators wander by 2° against each other. The error is a faint copy of the signal.',
      question: 'AM/PM turns the phase too. How can the two be told apart?',
      choices: ['By their size', 'Only AM/PM follows the input'],
      right: 1,
      answer:
        'The slow turn that the input does not explain is phase noise. Without it the model’s error falls by over 20 dB.',
    }),
    removing('gain-drift', {
      text: 'The receiver’s gain sinks by 0.6 dB as it warms up. The model now does worse on validation than in training.',
      question: 'Is it overfitting?',
      choices: ['Yes', 'No'],
      right: 1,
      answer:
        'The validation samples come last, and have another gain. Without the drift the model’s error falls by over 20 dB.',
    }),
    removing('slow-memory', {
      text: 'The amplifier’s bias follows the power of the last 150 samples, which is beyond the reach of the cascade.',
      question: 'Should this be taken out of the capture too?',
      choices: ['Yes', 'No, it is really sent'],
      right: 1,
      answer:
        'It is the amplifier’s, so it goes into the model, and the predistorter undoes it. The prediction gains over 5 dB.',
    }),
    {
      text: 'This amplifier folds over: beyond saturation its output falls again.',
      look: 'am-am',
      before: { query: `${TUBE}&flaw=fold-over`, does: 'open' },
      question: 'How hard should a predistorter drive it?',
      choices: ['As hard as in the capture', 'Only to the top of the curve'],
      right: 1,
      after: run(`${TUBE}&flaw=fold-over`),
      answer:
        'The drive stops about 3 dB below the capture’s peak, where the output is largest, and the leakage falls by over 25 dB.',
    },
  ],
};
