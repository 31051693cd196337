namespace NoiseSynergy.Estimators.Decoding;

/// <summary>What can be switched off, to see whether it earns its place.</summary>
[Flags]
internal enum Parts
{
    None = 0,

    /// <summary>Groups of bins may have priors of their own.</summary>
    GroupsOfBins = 1,

    /// <summary>The <see cref="Decoding.Couplings"/> between units.</summary>
    Couplings = 2,

    /// <summary>The <see cref="Decoding.HiddenStates"/> of the population.</summary>
    HiddenStates = 4,

    /// <summary>The <see cref="NoiseCorrection"/> by the features of a bin.</summary>
    SharedNoise = 8,

    /// <summary>Its weights that every bin has for itself.</summary>
    ChangingNoise = 16,

    /// <summary>The <see cref="Decoding.Synchrony"/> of groups of units.</summary>
    Synchrony = 32,

    Correction = SharedNoise | ChangingNoise,
    All = GroupsOfBins | Couplings | HiddenStates | Correction | Synchrony,
}

/// <summary>
/// Every number behind the answer. The properties were fitted to known answers, by the benchmarks' calibrate command.
/// The constants were chosen, for the reasons given. Log-odds are natural logarithms, and scores are in nats.
/// </summary>
internal sealed record DecoderSettings
{
    public static DecoderSettings Default { get; } = new();

    /// <summary>Fitted. The share of the halves' excess that is still in an estimate from all repeats.</summary>
    public double Extrapolation { get; init; } = 0.387;

    /// <summary>Fitted. The sampling error, over that of the scores with the rates held fixed.</summary>
    public double Sampling { get; init; } = 1.37;

    /// <summary>Fitted. The error for each nat between the scores on training and on held-out repeats.</summary>
    public double Overfit { get; init; } = 0.63;

    /// <summary>Fitted. The allowance for each nat that the trace of correlated noise could carry.</summary>
    public double Trace { get; init; } = 0.983;

    /// <summary>Fitted. The information's allowance for each number per trial that the rates are fitted with.</summary>
    public double Prior { get; init; } = 0.0699;

    /// <summary>Fitted. Its downward allowance for each nat that one prior for all bins would add.</summary>
    public double PriorMisfit { get; init; } = 0.969;

    /// <summary>Fitted. The upward allowance for correlations that were not learnt, by those that were.</summary>
    public double Unlearnt { get; init; } = 0.2;

    // ---- The data ----

    /// <summary>Each half of the repeats, and what is left beside a fold, must have two.</summary>
    public const int FewestRepeats = 4;

    /// <summary>Of more bins a sample is decoded, since the cost grows with their square.</summary>
    public const int MostBins = 2048;

    /// <summary>
    /// One repeat in so many is held out. That leaves most to learn from, and enough to weigh members.
    /// </summary>
    public const int Folds = 5;

    /// <summary>Folds are added until they have so many trials in all. Small data sets are the noisy ones.</summary>
    public const int TrialsOfAllFolds = 8000;

    /// <summary>Shuffles scored in each fold. Two show a variance, and four leave a quarter of their noise.</summary>
    public const int FewestShuffles = 2,
        MostShuffles = 4;

    /// <summary>
    /// The multiply-adds that those shuffles may take in all, so that they stay a small part of a fit.
    /// </summary>
    public const double ShuffleOperations = 1.5e9;

    /// <summary>
    /// A Fano factor is shrunk as if so many Poisson spikes had been seen too, for units that are rare.
    /// </summary>
    public const double FanoPriorSpikes = 10;

    /// <summary>The least Fano factor. A perfectly regular unit would otherwise count without limit.</summary>
    public const double LeastFano = 0.05;

    /// <summary>Log-odds are kept within this, which means "never" and "always" in any recording.</summary>
    public const float Extreme = 16;

    /// <summary>The probability spread over all bins, so that one freak response cannot cost without limit.</summary>
    public const float LapseRate = 1e-4f;

    /// <summary>Nothing is learnt of the noise if held-out repeats score this near the ceiling without it.</summary>
    public const double AtCeiling = 0.003;

    /// <summary>
    /// Live, a fit goes on from the last until the repeats have grown by this share. What was learnt of the noise is
    /// then still nearly all that could be.
    /// </summary>
    public const double MostGrowth = 0.125;

    // ---- The rates ----

    /// <summary>The groups of bins, from quiet to busy. Eight do no better on a retina between its events.</summary>
    public const int MostGroupsOfBins = 4;

    /// <summary>The bins that a group needs, to learn a prior from.</summary>
    public const int FewestBinsOfGroup = 50;

    /// <summary>
    /// The features that units share. A smooth stimulus has about one for every three cells, and the cost grows with
    /// their square, so a population gets <see cref="FeaturesTimesUnits"/> over its size, within these limits.
    /// </summary>
    public const int LeastFeatureLimit = 16,
        MostFeatureLimit = 32,
        FeaturesTimesUnits = 2400;

    /// <summary>
    /// A feature goes when less than this share of its variance is known, as it then only adds noise.
    /// </summary>
    public const double LeastKnownShare = 0.02;

    /// <summary>Iterations from scratch, and from an earlier fit. Twice as many mend no known miss.</summary>
    public const int RateIterations = 30,
        RefitIterations = 12;

    /// <summary>Iterations between looks for features to drop. Each look starts the loadings afresh.</summary>
    public const int IterationsBetweenPrunings = 10;

    /// <summary>The share of a Newton step that is taken. A whole one overshoots where a unit hardly fires.</summary>
    public const float Damping = 0.6f;

    /// <summary>
    /// The furthest that one count may ask its log-odds to move. Where a unit fires although it is thought silent, the
    /// likelihood has a slope and almost no curvature, so its Gaussian would peak thousands away and the fit diverge.
    /// More curvature shortens the step, and leaves the slope, and so the optimum, where it is.
    /// </summary>
    public const float TrustRegion = Extreme / 2;

    /// <summary>
    /// Variances of learnt priors, in log-odds squared: where they start, which is a rate within a factor of two; the
    /// least, which keeps a prior proper when all units agree; and one that is wide enough for any log-odds.
    /// </summary>
    public const double FirstVariance = 0.3,
        LeastVariance = 1e-6,
        WidestVariance = 16;

    // ---- Couplings ----

    /// <summary>The standard errors by which a pair's correlation must stand out. Chance does in 1 of 2,000.</summary>
    public const double ClearSigmas = 3.5;

    /// <summary>The same for a coupling, once a unit's parents are fitted together. Others are indirect.</summary>
    public const double DirectSigmas = 2;

    /// <summary>A unit's parents: about its neighbours in a mosaic. Wider correlation is shared noise.</summary>
    public const int MostParents = 8;

    /// <summary>The partners that are kept, of which enough must come earlier to be those parents.</summary>
    public const int MostPartners = 4 * MostParents;

    /// <summary>Of a coupling's prior. It only keeps one finite when a parent predicts the unit perfectly.</summary>
    public const double CouplingPrecision = 0.1;

    /// <summary>The spikes added to each bin in that regression, so that a silent bin has an intercept.</summary>
    public const float PseudoCount = 0.1f;

    /// <summary>
    /// Newton's method needs a handful of steps. The limit only ends a regression that never settles.
    /// </summary>
    public const int MostNewtonSteps = 12;

    /// <summary>In log-odds: the longest Newton step, beyond which its curvature no longer applies.</summary>
    public const double LongestStep = 1.5;

    /// <summary>In log-odds: after a Newton step this short, the next would be about its square.</summary>
    public const double ShortestStep = 0.1;

    /// <summary>The draws that give a coupled twin's mean rates, whose noise then costs at second order only.</summary>
    public const int DrawsForMarginals = 500;

    // ---- Synchrony ----

    /// <summary>The correlation of the pair that starts a group. Couplings describe weaker synchrony as well.</summary>
    public const double StrongCorrelation = 0.1;

    /// <summary>
    /// Where a fit starts: a unit joins most bursts, and their log-odds are those of a unit's spikes.
    /// </summary>
    public const float FirstJoining = 0.6f,
        FirstBursting = -3;

    /// <summary>
    /// Rounds of drawing the bursts and the fields. Each is a refit, and four leave the start behind.
    /// </summary>
    public const int GibbsRounds = 4;

    // ---- Hidden states ----

    /// <summary>How many there are. Ten gain about 0.01 bit more, where there is most to gain.</summary>
    public const int States = 6;

    /// <summary>Their iterations. States that are there show by the first number, and 48 gain under 0.01 bit.</summary>
    public const int StateIterationsOnTrial = 6,
        StateIterations = 20;

    /// <summary>They are given up unless by then they gain this share of what couplings do, to save time.</summary>
    public const double PromisingShare = 0.6;

    /// <summary>
    /// In log-odds: their first scatter, and their spread along the strongest noise. They must start apart to find
    /// anything, but not so far that one takes all trials.
    /// </summary>
    public const double FirstScatter = 0.15,
        FirstLevel = 0.3;

    /// <summary>
    /// Knots in a unit's log-odds, for a state to reshape it. Most fire in 2 to 30% of a bin's repeats.
    /// </summary>
    public static readonly float[] Knots = [-Extreme, -4, -3, -2, -1];

    /// <summary>Counts are kept where bins are wide, so their knots are this much higher.</summary>
    public const float HigherForCounts = 2.5f;

    // ---- The learnt correction ----

    /// <summary>
    /// The features of a bin: principal components of its rates, which with a constant fill whole vectors, and ramps of
    /// its overall activity, since shared noise mostly scales the whole population, and not linearly.
    /// </summary>
    public const int Components = 15,
        Ramps = 8;

    /// <summary>A feature with less variance than this, against the noise of one response, stays small.</summary>
    public const float WeakVariance = 0.1f;

    /// <summary>Added to a unit's deviation, so that the few spikes of a nearly silent one do not dominate.</summary>
    public const double AddedDeviation = 0.05;

    /// <summary>The numbers of a response's code, and its hidden units. Together they fill whole vectors.</summary>
    public const int CodeSize = 16,
        HiddenUnits = 48;

    /// <summary>
    /// The code starts from so many directions of the noise, and as many of the signal: half its size.
    /// </summary>
    public const int NoiseDirections = 4;

    /// <summary>The numbers of the code that every bin weighs for itself. More add more overfit than gain.</summary>
    public const int OwnWeights = 8;

    /// <summary>The first size of a hidden unit, so that it and its opposite have a variance of about one.</summary>
    public const float HiddenScale = 0.7f;

    /// <summary>Hidden units start at these shares of the usual population count, to see ever quieter states.</summary>
    public static readonly float[] QuietLevels = [0.2f, 0.45f, 0.8f, 1.5f];

    /// <summary>Steps of Adam. Half as many lose up to 0.07 bit, which the floor's decoder can afford.</summary>
    public const int TrainingSteps = 240;

    /// <summary>The trials of a step. With fewer, steps are mostly noise.</summary>
    public const int LeastBatch = 256;

    /// <summary>The bins that a trial is told apart from in training. Their rows fit the processor's cache.</summary>
    public const int BinsPerBlock = 256;

    /// <summary>Adam's memory of the gradient and of its square, shortened for so few steps.</summary>
    public const float MeanMemory = 0.85f,
        SquareMemory = 0.99f;

    /// <summary>
    /// For each kind of weight, its step and the precision of its prior. Each prior is about as wide as the values that
    /// are seen to be needed, and each step reaches those within the training. The input's are for one unit.
    /// </summary>
    public static readonly (float Step, float Precision) OfConfidence = (0.06f, 0),
        OfInput = (0.04f, 8),
        OfThresholds = (0.02f, 0),
        OfOutput = (0.01f, 40),
        OfReadout = (0.02f, 4),
        OfOwn = (0.04f, 4),
        OfOffsets = (0.03f, 1);

    // ---- Pooling ----

    /// <summary>The held-out trials that weigh the members. So many fix a weight to a few per cent.</summary>
    public const int PoolTrials = 8192;

    /// <summary>
    /// Newton steps for those weights. Each takes twice the trials of the last, and at least so many.
    /// </summary>
    public const int PoolSteps = 6,
        FewestPoolTrials = 512;

    /// <summary>The longest change of a weight. Far from the best, a whole step can overshoot.</summary>
    public const double LongestPoolStep = 0.5;

    /// <summary>A member is dropped unless its weight is so many standard errors above zero: it adds noise.</summary>
    public const double MemberSigmas = 2;

    /// <summary>The most that a pool may lose against independent units. More would be a visible false cost.</summary>
    public const double MostPoolCost = 0.02;

    // ---- Intervals ----

    /// <summary>The probability below an interval's upper end, and above its lower end and the floor.</summary>
    public const double Quantile = 0.975;

    /// <summary>The bins whose scatter says enough about a variance.</summary>
    public const int FewestBinsForVariance = 30;

    /// <summary>
    /// Times N/TR², the variance of the information that chance gives N units in T bins. That of their histograms is
    /// 1/2, by the chi-squared law, and a prior that has learnt that there is no signal leaves about an eighth of it.
    /// </summary>
    public const double ChanceVariance = 1 / 16.0;

    /// <summary>
    /// Added to a half-width, over the number of trials. Few trials may hold none of the rare confusions, and then show
    /// too little scatter. By the rule of three there may be 3, and each costs a few nats.
    /// </summary>
    public const double UnseenConfusions = 8;

    /// <summary>
    /// A fitted variance cannot be negative, so chance alone gives noise a little information. What the floor does not
    /// confirm must clear zero by this many half-widths, or its interval reaches down to zero.
    /// </summary>
    public const double UnconfirmedMargin = 2;

    /// <summary>The slow synergy's scale is measured where it stands out by so many standard errors.</summary>
    public const double SlowScaleSigmas = 4;

    /// <summary>That scale is kept within this factor of one, since it is a ratio of two noisy values.</summary>
    public const double MostSlowScale = 2;
}
