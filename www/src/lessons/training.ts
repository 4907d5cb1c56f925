// The lessons on fitting a model.

import { open, run, type Lesson } from './lesson.ts';

const RACE = 'example=thermal&layers=2&view=compare&passes=80&by=passes';
const STARVED =
  'example=thermal&noise=-30&task=amplifier&method=lbfgs&iterations=800&train-share=0.02';

export const CURVATURE: Lesson = {
  name: 'curvature',
  title: 'Why curvature wins',
  steps: [
    {
      text:
        'Training looks for the weights with the least error. This is a slice of that error, with the path of ' +
        'steepest descent. Neighbouring filter taps do almost the same, so the error is a long, narrow valley.',
      look: 'landscape',
      before: run(`${RACE}&methods=sdm`),
      question:
        'A second method estimates the valley’s curvature. With the same work, where will it end?',
      choices: ['At the same place', 'Much further along the valley'],
      right: 1,
      after: run(`${RACE}&methods=sdm,auto`),
      answer:
        'It ends over 10 dB lower. The gradient points across the valley, so steepest descent crawls, while ' +
        'curvature shows the way along it.',
    },
    {
      text: 'Two more fits began from random weights, and each came to a minimum of its own.',
      look: 'between-minima',
      isCovered: true,
      before: run(`${RACE}&methods=sdm,auto`),
      question:
        'This plot follows the straight line between them. Would the mean of the two models be a good model?',
      choices: ['Yes', 'No'],
      right: 1,
      after: run(`${RACE}&methods=sdm,auto`),
      answer:
        'No: on the way the error rises by over 10 dB. The problem is not convex, so the start and the method ' +
        'decide which minimum is found.',
    },
  ],
};

export const OVERFITTING: Lesson = {
  name: 'overfitting',
  title: 'Overfitting',
  steps: [
    {
      text:
        'This model will train on only 2 % of a noisy capture. The dashed curve is its error on those ' +
        'samples, and the solid one its error on the rest.',
      look: 'convergence',
      before: open(STARVED),
      question: 'What will the error on the rest do in a long training?',
      choices: ['Follow the training error down', 'Turn and rise'],
      right: 1,
      after: run(STARVED),
      answer:
        'The curves part by over 5 dB, as the model learns the noise in its few samples. The playground keeps ' +
        'the model that did best on the held-out ones.',
    },
    {
      text: 'The model stays as large as it is.',
      look: 'convergence',
      before: run(STARVED),
      question: 'What will training on half of the capture do to the gap?',
      choices: ['Close it', 'Widen it'],
      right: 0,
      after: run(
        'example=thermal&noise=-30&task=amplifier&method=lbfgs&iterations=400&train-share=0.5',
      ),
      answer:
        'The gap closes to under 1 dB. With many samples for each weight, the noise averages out.',
    },
  ],
};
