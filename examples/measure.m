function measure()
  % A bench for `dpd loop`, in Octave or MATLAB. No instrument has been tried with it.
  %
  %   dpd loop signal.mat --files mat --measure 'octave-cli --eval measure'
  %   dpd loop signal.mat --files mat --measure 'matlab -batch measure'

  played = load(getenv('DPD_PLAYED'));
  drive = played.iq;

  % Most generators level by the RMS, which is lower for a predistorted waveform. Your driver sets
  % the level here, to that of the untreated signal plus this change.
  fprintf('Level: %.2f dBm\n', -20 + str2double(getenv('DPD_RMS_DB')));

  % Your vendor's driver goes here, in place of this synthetic amplifier. Upload the drive at the
  % same scale in every round, switch the RF on, and fetch I and Q from the analyser.
  level = abs(1.2 * drive) .^ 2;
  iq = drive ./ (1 + level .^ 2) .^ 0.25 .* exp(0.3i * level ./ (1 + level));
  iq = iq + 3e-4 * randn(size(iq));

  save('-v7', getenv('DPD_MEASURED'), 'iq');
end
