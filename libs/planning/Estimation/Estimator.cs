namespace Hhc.Planning;

/// <summary>How the first stage, which chooses operators and days, estimates a day's travel.</summary>
public enum Estimator
{
    /// <summary>A good tour through the day's patients, corrected by what history shows.</summary>
    Hybrid,

    /// <summary>Average value: the mean time to reach each patient from all the others.</summary>
    Av,

    /// <summary>Operator-specific average value: the same mean, over the operator's own patients.</summary>
    Osav,

    /// <summary>Kernel regression on the positions in the operator's past tours.</summary>
    Kernel,
}
