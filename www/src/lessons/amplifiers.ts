// The lessons on amplifiers and on predistortion.

import { open, run, type Lesson } from './lesson.ts';

const RAPP = 'example=rapp&task=amplifier&layers=1';
const TONES = 'example=saleh&waveform=tones&layers=2';
const DOHERTY = 'example=doherty&task=amplifier&layers=2';
const MEMORYLESS = `${DOHERTY}&amplifier-memory=2&table-taps=1&shaping-taps=1&branch-taps=1`;
const TUBE = 'example=saleh&layers=2';
const SATURATED = 'example=overdriven&back-off=0&layers=2&iterations=150';
const PEAKY = 'example=rapp&crest=10&layers=1';
const GAN = 'example=thermal&noise=-48&layers=2';
const NOISY = 'example=doherty&noise=-42&layers=2';

export const REGROWTH: Lesson = {
  name: 'regrowth',
  title: 'Spectral regrowth',
  steps: [
    {
      text:
        'This amplifier is driven gently. The shaded bands are its neighbours’ channels, and the ' +
        'adjacent-channel leakage ratio (ACLR) is the power in them against a carrier’s. A base ' +
        'station must keep it below −45 dBc.',
      look: 'spectrum',
      before: open(`${RAPP}&drive=-8`),
      question:
        'An amplifier is more efficient when it is driven harder. What will 11 dB more drive do?',
      choices: ['Nothing to the shape', 'Raise shoulders beside the signal', 'Narrow the signal'],
      right: 1,
      after: open(`${RAPP}&drive=3`),
      answer:
        'Shoulders grow on both sides. The amplifier passed the limit before, and now fails it by over 15 dB.',
      sliders: ['drive'],
    },
    {
      text: 'The AM/AM plot shows the cause. Each dot is one sample’s output amplitude against its input amplitude.',
      look: 'am-am',
      before: open(`${RAPP}&drive=-8`),
      question: 'Where will the dots leave the straight line when the drive goes up?',
      choices: ['At small amplitudes', 'Everywhere alike', 'At the peaks'],
      right: 2,
      after: open(`${RAPP}&drive=3`),
      answer:
        'The peaks run into saturation, and are compressed by over 3 dB. Bending a signal mixes its ' +
        'frequencies, and the products fall in the adjacent channels.',
      sliders: ['drive'],
    },
  ],
};

export const TWO_TONES: Lesson = {
  name: 'two-tones',
  title: 'Two tones and intermodulation',
  steps: [
    {
      text:
        'Two tones at f₁ and f₂ are the simplest signal whose envelope moves. Compression makes new ' +
        'tones at 2f₁ − f₂ and 2f₂ − f₁: third-order intermodulation, or IMD3. They lie too close to be filtered out.',
      look: 'spectrum',
      before: open(`${TONES}&drive=-10`),
      question: 'The drive goes up by 3 dB. How much nearer do the products come to the tones?',
      choices: ['3 dB', '6 dB', '9 dB'],
      right: 1,
      after: open(`${TONES}&drive=-7`),
      answer:
        'About 6 dB. A third-order product grows with the cube of the drive, which is 9 dB, while the ' +
        'tones themselves grow by 3 dB.',
      sliders: ['drive'],
    },
    {
      text: 'A predistorter adds products of its own at the same frequencies.',
      look: 'spectrum',
      before: open(TONES),
      question: 'What will the output show with them?',
      choices: ['Products twice as strong', 'Far weaker products'],
      right: 1,
      after: run(TONES),
      answer:
        'They are in opposite phase to the amplifier’s, and cancel. IMD3 is predicted to fall by over 20 dB.',
    },
  ],
};

export const MEMORY: Lesson = {
  name: 'memory',
  title: 'Memory effects',
  steps: [
    {
      text:
        'This amplifier has no memory: each input amplitude gives one phase shift, so AM/PM is a thin ' +
        'curve. In a real one the matching networks ring, charge is trapped and the die warms.',
      look: 'am-pm',
      before: open(`${DOHERTY}&amplifier-memory=0`),
      question: 'What happens to the curve when the output depends on earlier samples too?',
      choices: ['It spreads into a cloud', 'It moves up', 'It turns straight'],
      right: 0,
      after: open(`${DOHERTY}&amplifier-memory=2`),
      answer: 'One input amplitude now gives many outputs, according to what came before it.',
      sliders: ['amplifier-memory'],
    },
    {
      text:
        'A table of gains has been fitted to that amplifier. It can only draw a line through the cloud. ' +
        'The purple curve is its error, whose power against the signal’s is the NMSE.',
      look: 'spectrum',
      before: run(MEMORYLESS),
      question: 'Filters around the table give the model a memory. How far will the error fall?',
      choices: ['About 3 dB', 'Over 15 dB'],
      right: 1,
      after: run(`${DOHERTY}&amplifier-memory=2`),
      answer:
        'It falls by over 15 dB. The cloud was not noise, but something that a model with memory can predict.',
    },
  ],
};

export const PREDISTORTION: Lesson = {
  name: 'predistortion',
  title: 'What a predistorter does',
  steps: [
    {
      text:
        'This is the signal’s envelope around its highest peak, on its way into the amplifier. ' +
        'Predistortion is switched off.',
      look: 'chain-envelope',
      before: { ...run(TUBE), probe: { stage: 2, isOn: false } },
      question: 'The amplifier will compress the peaks. What should the predistorter do to them?',
      choices: ['Flatten them too', 'Stretch them'],
      right: 1,
      after: { ...run(TUBE), probe: { stage: 2, isOn: true } },
      answer:
        'It stretches them. The whole signal is backed off and the peaks are raised again, so the ' +
        'drive’s peak-to-average ratio is over 1 dB higher than the signal’s.',
    },
    {
      text: 'This is what the receiver sees without predistortion.',
      look: 'chain-spectrum',
      before: { ...run(TUBE), probe: { stage: 4, isOn: false } },
      question:
        'The predistorted drive has shoulders of its own. What will the receiver see with it?',
      choices: ['Higher shoulders', 'Almost none'],
      right: 1,
      after: { ...run(TUBE), probe: { stage: 4, isOn: true } },
      answer:
        'The two distortions cancel, and ACLR is predicted to improve by over 20 dB. What is left is mostly noise.',
    },
    {
      text: 'This amplifier is driven far into saturation, and no back-off is allowed.',
      look: 'spectrum',
      before: open(SATURATED),
      question: 'Will predistortion do as well here?',
      choices: ['Yes, with enough training', 'No'],
      right: 1,
      after: run(SATURATED),
      answer:
        'It gains less than 10 dB. No drive makes an amplifier give more than its saturated output, so the ' +
        'peaks must be backed off to fit under it. Try the back-off.',
      sliders: ['back-off', 'drive'],
    },
  ],
};

export const CREST_FACTOR: Lesson = {
  name: 'crest-factor',
  title: 'Crest factor against efficiency',
  steps: [
    {
      text:
        'A linearised amplifier must fit the highest peak under saturation. This signal’s mean power is ' +
        'about 10 dB below its peak, and that far down an amplifier turns most of its supply into heat.',
      look: 'chain-envelope',
      before: { ...run(PEAKY), probe: { stage: 3, isOn: true } },
      question:
        'Crest-factor reduction trims the rare peaks to 8 dB. What happens to the mean output power?',
      choices: ['It falls', 'It stays', 'It can rise'],
      right: 2,
      after: { ...run(`${PEAKY}&papr=8`), probe: { stage: 3, isOn: true } },
      answer:
        'It rises by about 2 dB under the same saturation, and the efficiency with it. The trimming costs ' +
        'less than 2.5 % of error vector magnitude (EVM).',
    },
    {
      text: 'The trimmed-off peaks are an error inside the band, which no predistorter takes back.',
      look: 'figures',
      before: run(`${PEAKY}&papr=8`),
      question: 'What will two more decibels cost, at a crest factor of 6 dB?',
      choices: ['The same again', 'Far more'],
      right: 1,
      after: run(`${PEAKY}&papr=6`),
      answer:
        'The EVM more than triples, to over 6 %, since lower peaks are far more common. 256-QAM allows only 3.5 %.',
    },
  ],
};

export const SMALL_POLYNOMIAL: Lesson = {
  name: 'small-polynomial',
  title: 'Why a small polynomial can be enough',
  steps: [
    {
      text:
        'The cascade finds the right drive, but no transceiver loads one. Hardware runs polynomials and ' +
        'tables. Each point of this plot is one of those, fitted to the cascade’s drive; the cascade is at the right.',
      look: 'trade-off',
      isCovered: true,
      before: { query: GAN, does: 'deploy' },
      question:
        'A polynomial of 15 well-chosen terms takes under a fifth of the cascade’s operations. How much worse is it?',
      choices: ['Under 2 dB', 'About 10 dB', 'About 20 dB'],
      right: 0,
      after: { query: `${GAN}&predistorter=gmp&terms=15`, does: 'take' },
      answer:
        'It is within 2 dB. A few terms hold most of the distortion, and what the rest would remove is ' +
        'below the receiver’s noise. The hard part is to know which terms.',
    },
    {
      text: 'Hardware also rounds. This plot shows what that polynomial is predicted to lose with each word length.',
      look: 'word-lengths',
      isCovered: true,
      before: { query: `${GAN}&predistorter=gmp&terms=15`, does: 'deploy' },
      question: 'Does it need all 16 bits?',
      choices: ['Yes', 'No, 12 will do'],
      right: 1,
      after: { query: `${GAN}&predistorter=gmp&terms=15`, does: 'deploy' },
      answer:
        'With 12 bits it loses under 0.2 dB, and with 8 bits over 2 dB. Rounding matters once it comes near the noise.',
    },
  ],
};

export const PREDICTION: Lesson = {
  name: 'prediction',
  title: 'A prediction is not a measurement',
  steps: [
    {
      text:
        'A predistorter is trained against a model, and learns that model’s mistakes along with the ' +
        'amplifier. The predicted ACLR therefore comes from a second model, with the noise added back.',
      look: 'figures',
      before: run(NOISY),
      question:
        'The model that it was trained against claims over 8 dB more. Which will be right when the waveform is played?',
      choices: ['The prediction above', 'The model’s own claim'],
      right: 0,
      after: { query: NOISY, does: 'play' },
      answer:
        'The simulated amplifier comes within 3 dB of the prediction. At the bench, always play the waveform and measure.',
    },
  ],
};
