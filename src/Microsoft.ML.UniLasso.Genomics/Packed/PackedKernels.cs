using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Microsoft.ML.UniLasso.Numerics;
using static Microsoft.ML.UniLasso.Genomics.Packed.GenotypeLanes;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>
/// The loops over one packed column, for samples in the order of the file. Ranges are padded, and a float sum covers at
/// most <see cref="BlockRows"/> of them before it moves into a double.
/// </summary>
internal abstract unsafe class PackedKernels
{
    public const int BlockRows = 1024;

    /// <summary>For columns that depend on the genotype alone.</summary>
    public static PackedKernels Plain { get; } = For(ColumnForm.Plain, default, default);

    /// <param name="form">The form of the columns.</param>
    /// <param name="v">The working weights; not read for plain columns.</param>
    /// <param name="vz">Those times the working residuals.</param>
    public static PackedKernels For(ColumnForm form, RowVector v, RowVector vz) => form switch
    {
        ColumnForm.Plain => new Of<PlainForm>(v, vz),
        ColumnForm.EqualWeights => new Of<EqualWeightsForm>(v, vz),
        _ => new Of<UnequalWeightsForm>(v, vz),
    };

    [MethodImpl(Jit.InnerLoop)]
    public static ByGenotype SumByGenotype(byte* genotypes, RowVector values)
    {
        Vector128<byte>* shuffles = Shuffles;
        Vector256<float> isTwo = Table(Vector4.UnitX), isMissing = Table(Vector4.UnitY);
        Vector256<float> isOne = Table(Vector4.UnitZ), isNone = Table(Vector4.UnitW);
        float* x = values.Pointer;
        double two = 0, missing = 0, one = 0, none = 0;
        for (int start = 0; start < values.Length; start += BlockRows)
        {
            Vector256<float> twos = default, missings = default, ones = default, nones = default;
            for (nint i = start, end = Math.Min(start + BlockRows, values.Length); i < end; i += 2 * Count)
            {
                byte* codes = genotypes + (i >> 2);
                Vector256<byte> lower = Codes(shuffles, codes), upper = Codes(shuffles, codes + 2);
                Vector256<float> first = Vector256.Load(x + i), second = Vector256.Load(x + i + Count);
                twos += MultiplyAdd(LookUp(isTwo, lower), first, LookUp(isTwo, upper) * second);
                missings += MultiplyAdd(LookUp(isMissing, lower), first, LookUp(isMissing, upper) * second);
                ones += MultiplyAdd(LookUp(isOne, lower), first, LookUp(isOne, upper) * second);
                nones += MultiplyAdd(LookUp(isNone, lower), first, LookUp(isNone, upper) * second);
            }

            two += Vector256.Sum(twos);
            missing += Vector256.Sum(missings);
            one += Vector256.Sum(ones);
            none += Vector256.Sum(nones);
        }

        return new ByGenotype(two, missing, one, none);
    }

    /// <summary>Writes the column's values in these rows to the start of <paramref name="values"/>.</summary>
    public abstract void Decode(byte* genotypes, in ColumnTables column, RowRange rows, float* values);

    /// <summary>The column's product with <paramref name="x"/> over one block of rows.</summary>
    public abstract float Dot(byte* genotypes, in ColumnTables column, RowRange rows, float* x);

    /// <summary>The same with three vectors, for little more than the cost of one.</summary>
    public abstract Vector3 Dot(byte* genotypes, in ColumnTables column, RowRange rows, float* x, float* y, float* z);

    /// <summary>sums += factor × column, in these rows.</summary>
    public abstract void Add(byte* genotypes, in ColumnTables column, RowRange rows, float factor, float* sums);

    /// <summary>Σ w x and Σ w x², over all rows.</summary>
    public abstract (double Sum, double Squares) Moments(byte* genotypes, in ColumnTables column, RowVector weights);

    private sealed class Of<TForm>(RowVector workingWeights, RowVector weightedResiduals) : PackedKernels
        where TForm : struct, IColumnForm<TForm>
    {
        [MethodImpl(Jit.InnerLoop)]
        public override void Decode(byte* genotypes, in ColumnTables column, RowRange rows, float* values)
        {
            Vector128<byte>* shuffles = Shuffles;
            TForm form = TForm.Load(column);
            float* v = workingWeights.Pointer, vz = weightedResiduals.Pointer, target = values - rows.Start;
            for (nint i = rows.Start, end = rows.End; i < end; i += 2 * Count)
            {
                byte* codes = genotypes + (i >> 2);
                form.At(Codes(shuffles, codes), v + i, vz + i).Store(target + i);
                form.At(Codes(shuffles, codes + 2), v + i + Count, vz + i + Count).Store(target + i + Count);
            }
        }

        [MethodImpl(Jit.InnerLoop)]
        public override float Dot(byte* genotypes, in ColumnTables column, RowRange rows, float* x)
        {
            Vector128<byte>* shuffles = Shuffles;
            TForm form = TForm.Load(column);
            float* v = workingWeights.Pointer, vz = weightedResiduals.Pointer;
            Vector256<float> sum = default;
            for (nint i = rows.Start, end = rows.End; i < end; i += 2 * Count)
            {
                byte* codes = genotypes + (i >> 2);
                Vector256<float> first = form.At(Codes(shuffles, codes), v + i, vz + i) * Vector256.Load(x + i);
                Vector256<float> second = form.At(Codes(shuffles, codes + 2), v + i + Count, vz + i + Count);
                sum += MultiplyAdd(second, Vector256.Load(x + i + Count), first);
            }

            return Vector256.Sum(sum);
        }

        [MethodImpl(Jit.InnerLoop)]
        public override Vector3 Dot(
            byte* genotypes, in ColumnTables column, RowRange rows, float* x, float* y, float* z)
        {
            Vector128<byte>* shuffles = Shuffles;
            TForm form = TForm.Load(column);
            float* v = workingWeights.Pointer, vz = weightedResiduals.Pointer;
            Vector256<float> firstX = default, firstY = default, firstZ = default;
            Vector256<float> secondX = default, secondY = default, secondZ = default;
            for (nint i = rows.Start, end = rows.End; i < end; i += 2 * Count)
            {
                byte* codes = genotypes + (i >> 2);
                Vector256<float> first = form.At(Codes(shuffles, codes), v + i, vz + i);
                firstX = MultiplyAdd(first, Vector256.Load(x + i), firstX);
                firstY = MultiplyAdd(first, Vector256.Load(y + i), firstY);
                firstZ = MultiplyAdd(first, Vector256.Load(z + i), firstZ);
                Vector256<float> second = form.At(Codes(shuffles, codes + 2), v + i + Count, vz + i + Count);
                secondX = MultiplyAdd(second, Vector256.Load(x + i + Count), secondX);
                secondY = MultiplyAdd(second, Vector256.Load(y + i + Count), secondY);
                secondZ = MultiplyAdd(second, Vector256.Load(z + i + Count), secondZ);
            }

            return new Vector3(
                Vector256.Sum(firstX + secondX), Vector256.Sum(firstY + secondY), Vector256.Sum(firstZ + secondZ));
        }

        [MethodImpl(Jit.InnerLoop)]
        public override void Add(byte* genotypes, in ColumnTables column, RowRange rows, float factor, float* sums)
        {
            Vector128<byte>* shuffles = Shuffles;
            TForm form = TForm.Load(column);
            float* v = workingWeights.Pointer, vz = weightedResiduals.Pointer;
            var factors = Vector256.Create(factor);
            for (nint i = rows.Start, end = rows.End; i < end; i += 2 * Count)
            {
                byte* codes = genotypes + (i >> 2);
                Vector256<float> first = form.At(Codes(shuffles, codes), v + i, vz + i);
                Vector256<float> second = form.At(Codes(shuffles, codes + 2), v + i + Count, vz + i + Count);
                MultiplyAdd(first, factors, Vector256.Load(sums + i)).Store(sums + i);
                MultiplyAdd(second, factors, Vector256.Load(sums + i + Count)).Store(sums + i + Count);
            }
        }

        [MethodImpl(Jit.InnerLoop)]
        public override (double Sum, double Squares) Moments(byte* genotypes, in ColumnTables column, RowVector weights)
        {
            Vector128<byte>* shuffles = Shuffles;
            TForm form = TForm.Load(column);
            float* v = workingWeights.Pointer, vz = weightedResiduals.Pointer, w = weights.Pointer;
            double totalSum = 0, totalSquares = 0;
            for (int start = 0; start < weights.Length; start += BlockRows)
            {
                Vector256<float> sum = default, squares = default;
                for (nint i = start, end = Math.Min(start + BlockRows, weights.Length); i < end; i += 2 * Count)
                {
                    byte* codes = genotypes + (i >> 2);
                    Vector256<float> first = form.At(Codes(shuffles, codes), v + i, vz + i);
                    Vector256<float> second = form.At(Codes(shuffles, codes + 2), v + i + Count, vz + i + Count);
                    Vector256<float> firstWeighted = first * Vector256.Load(w + i);
                    Vector256<float> secondWeighted = second * Vector256.Load(w + i + Count);
                    sum += firstWeighted + secondWeighted;
                    squares += MultiplyAdd(firstWeighted, first, secondWeighted * second);
                }

                totalSum += Vector256.Sum(sum);
                totalSquares += Vector256.Sum(squares);
            }

            return (totalSum, totalSquares);
        }
    }
}
