using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Hhc.Planning.Estimation.Geography;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>
/// Solves four weighted ridge regressions on one <see cref="Design"/> by preconditioned conjugate gradients.
/// No matrix of coefficients by coefficients is ever formed, so time and memory grow in line with the tours.
/// </summary>
internal sealed class RidgeSystem
{
    private readonly Design design;
    private readonly int[] starts;
    private readonly (int Key, double Weight)[] entries;
    private readonly Lanes[] slotValues;
    private readonly Lanes[] slotSums;

    public RidgeSystem(Design design, Features features)
    {
        this.design = design;
        Dictionary<Key, int> numbers = [];
        List<(int, double)> all = [];
        List<(Key Key, double Weight)> parts = [];
        starts = new int[design.Slots.Count + 1];
        foreach ((int s, (Slot slot, Point? position)) in design.Slots.Index())
        {
            features.Expand(slot, position, parts);
            foreach ((Key key, double weight) in parts)
            {
                if (weight != 0)
                {
                    numbers.TryAdd(key, numbers.Count);
                    all.Add((numbers[key], weight));
                }
            }

            starts[s + 1] = all.Count;
        }

        (Keys, entries) = ([.. numbers.Keys], [.. all]);
        (slotValues, slotSums) = (new Lanes[design.Slots.Count], new Lanes[design.Slots.Count]);
    }

    public Key[] Keys { get; }

    /// <summary>Each slot's value. The array is used again by the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes[] SlotValues(Lanes[] coefficients)
    {
        for (int s = 0; s < slotValues.Length; s++)
        {
            Lanes sum = Lanes.Zero;
            foreach ((int key, double weight) in entries.AsSpan(starts[s]..starts[s + 1]))
            {
                sum += coefficients[key] * weight;
            }

            slotValues[s] = sum;
        }

        return slotValues;
    }

    /// <summary>About how much the weighted tours say of each coefficient.</summary>
    public Lanes[] Information(Lanes[] weights)
    {
        Lanes[] bySlot = design.Information(weights);
        var byKey = new Lanes[Keys.Length];
        for (int s = 0; s < bySlot.Length; s++)
        {
            foreach ((int key, double weight) in entries.AsSpan(starts[s]..starts[s + 1]))
            {
                byKey[key] += bySlot[s] * (weight * weight);
            }
        }

        return byKey;
    }

    /// <summary>
    /// Improves <paramref name="solution"/> towards the least of weighted squared errors plus the prior's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Lanes[] targets, Lanes[] weights, double[] variances, Lanes[] solution, int steps)
    {
        int n = Keys.Length;
        (Lanes[] residual, Lanes[] direction, Lanes[] product) = (new Lanes[n], new Lanes[n], new Lanes[n]);
        Lanes[] scale = Information(weights);
        Multiply(solution, targets, weights, variances, residual);
        (Lanes size, Lanes tiny) = (Lanes.Zero, Vector256.Create(1e-200));
        for (int k = 0; k < n; k++)
        {
            // Halfway between the prior and the diagonal. Terms overlap, and the diagonal alone is slow to share
            // a common effect out among them.
            scale[k] = Vector256.Create(variances[k]) / Vector256.Sqrt((scale[k] * variances[k]) + Lanes.One);
            residual[k] = -residual[k];
            direction[k] = residual[k] * scale[k];
            size += residual[k] * direction[k];
        }

        // The size is in units of the noise: below this, what is left is far less than chance would explain.
        var settled = Vector256.Create(0.01);
        for (int step = 0; step < steps && !Vector256.LessThanAll(size, settled); step++)
        {
            Multiply(direction, null, weights, variances, product);
            (Lanes curvature, Lanes nextSize) = (tiny, Lanes.Zero);
            for (int k = 0; k < n; k++)
            {
                curvature += direction[k] * product[k];
            }

            Lanes length = size / curvature;
            for (int k = 0; k < n; k++)
            {
                solution[k] += length * direction[k];
                residual[k] -= length * product[k];
                nextSize += residual[k] * residual[k] * scale[k];
            }

            Lanes carry = nextSize / (size + tiny);
            for (int k = 0; k < n; k++)
            {
                direction[k] = (residual[k] * scale[k]) + (carry * direction[k]);
            }

            size = nextSize;
        }
    }

    /// <summary>The gradient at <paramref name="x"/>; with no targets, the normal matrix times it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(Lanes[] x, Lanes[]? targets, Lanes[] weights, double[] variances, Lanes[] into)
    {
        Lanes[] values = SlotValues(x);
        Array.Clear(slotSums);
        for (int t = 0; t < weights.Length; t++)
        {
            Lanes error = design.Gather(t, values) - (targets is null ? Lanes.Zero : targets[t]);
            design.Scatter(t, error * weights[t], slotSums);
        }

        for (int k = 0; k < into.Length; k++)
        {
            into[k] = x[k] * (1 / variances[k]);
        }

        for (int s = 0; s < slotSums.Length; s++)
        {
            foreach ((int key, double weight) in entries.AsSpan(starts[s]..starts[s + 1]))
            {
                into[key] += slotSums[s] * weight;
            }
        }
    }
}
