using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>
/// The loops over a few packed columns, for samples in the order of the file. Ranges are padded, and a float sum covers
/// at most <see cref="BlockRows"/> of them before it moves into a double. No product depends on those beside it.
/// </summary>
internal abstract unsafe class PackedKernels
{
    public const int BlockRows = 1024;

    /// <summary>For columns that depend on the genotype alone.</summary>
    public static PackedKernels Plain { get; } = For(ColumnForm.Plain, default, default);

    /// <param name="form">The form of the columns.</param>
    /// <param name="v">The working weights; not read for plain columns.</param>
    /// <param name="vz">Those times the working residuals.</param>
    public static PackedKernels For(ColumnForm form, RowVector v, RowVector vz) =>
        Simd.IsWide || Vector<float>.Count == Simd.Width
            ? For<WideDecoder, WideLanes<float>>(form, v, vz)
            : For<PortableDecoder, PortableLanes<float>>(form, v, vz);

    /// <summary>The sum of the values over the samples of each genotype.</summary>
    public abstract ByGenotype SumByGenotype(byte* genotypes, RowVector values);

    /// <summary>Writes the column's values in these rows to the start of <paramref name="values"/>.</summary>
    public abstract void Decode(in PackedColumn column, RowRange rows, float* values);

    /// <summary>Writes the products of four columns with <paramref name="x"/>, over one block of rows.</summary>
    public abstract void FourByOne(PackedColumn* columns, RowRange rows, float* x, float* products);

    /// <summary>Writes those of two columns with x, then y, then z. It needs room for eight.</summary>
    public abstract void TwoByThree(
        PackedColumn* columns, RowRange rows, float* x, float* y, float* z, float* products);

    /// <summary>sums += Σ factors[c] × columns[c] for four columns, in these rows.</summary>
    public abstract void AddFour(PackedColumn* columns, float* factors, RowRange rows, float* sums);

    /// <summary>Σ w x and Σ w x², over all rows.</summary>
    public abstract (double Sum, double Squares) Moments(in PackedColumn column, RowVector weights);

    private static PackedKernels For<TDecoder, TLanes>(ColumnForm form, RowVector v, RowVector vz)
        where TDecoder : struct, IDecoder<TDecoder, TLanes>
        where TLanes : struct, ILanes<TLanes, float> => form switch
        {
            ColumnForm.Plain => new Of<PlainForm<TDecoder, TLanes>, TDecoder, TLanes>(v, vz),
            ColumnForm.EqualWeights => new Of<EqualWeightsForm<TDecoder, TLanes>, TDecoder, TLanes>(v, vz),
            _ => new Of<UnequalWeightsForm<TDecoder, TLanes>, TDecoder, TLanes>(v, vz),
        };

    private sealed class Of<TForm, TDecoder, TLanes>(RowVector workingWeights, RowVector weightedResiduals)
        : PackedKernels
        where TForm : struct, IColumnForm<TForm, TLanes>
        where TDecoder : struct, IDecoder<TDecoder, TLanes>
        where TLanes : struct, ILanes<TLanes, float>
    {
        [MethodImpl(Jit.InnerLoop)]
        public override ByGenotype SumByGenotype(byte* genotypes, RowVector values)
        {
            TDecoder decoder = TDecoder.Create();
            TLanes isTwo = TDecoder.Table(Vector4.UnitX), isMissing = TDecoder.Table(Vector4.UnitY);
            TLanes isOne = TDecoder.Table(Vector4.UnitZ), isNone = TDecoder.Table(Vector4.UnitW);
            float* x = values.Pointer, sums = stackalloc float[4];
            double two = 0, missing = 0, one = 0, none = 0;
            for (int start = 0; start < values.Length; start += BlockRows)
            {
                TLanes twos = default, missings = default, ones = default, nones = default;
                for (nint i = start, end = Math.Min(start + BlockRows, values.Length); i < end; i += TLanes.Count)
                {
                    TLanes codes = decoder.Codes(genotypes, i), xi = TLanes.Load(x + i);
                    twos = TLanes.MultiplyAdd(TDecoder.LookUp(isTwo, codes), xi, twos);
                    missings = TLanes.MultiplyAdd(TDecoder.LookUp(isMissing, codes), xi, missings);
                    ones = TLanes.MultiplyAdd(TDecoder.LookUp(isOne, codes), xi, ones);
                    nones = TLanes.MultiplyAdd(TDecoder.LookUp(isNone, codes), xi, nones);
                }

                TLanes.Sum(twos, missings, ones, nones, sums);
                (two, missing, one, none) = (two + sums[0], missing + sums[1], one + sums[2], none + sums[3]);
            }

            return new ByGenotype(two, missing, one, none);
        }

        [MethodImpl(Jit.InnerLoop)]
        public override void Decode(in PackedColumn column, RowRange rows, float* values)
        {
            TDecoder decoder = TDecoder.Create();
            TForm form = TForm.Load(column.Tables);
            byte* genotypes = column.Genotypes;
            float* v = workingWeights.Pointer, vz = weightedResiduals.Pointer, target = values - rows.Start;
            for (nint i = rows.Start, end = rows.End; i < end; i += TLanes.Count)
                form.At(decoder.Codes(genotypes, i), v + i, vz + i).Store(target + i);
        }

        [MethodImpl(Jit.InnerLoop)]
        public override void FourByOne(PackedColumn* columns, RowRange rows, float* x, float* products)
        {
            TDecoder decoder = TDecoder.Create();
            TForm formA = TForm.Load(columns[0].Tables), formB = TForm.Load(columns[1].Tables);
            TForm formC = TForm.Load(columns[2].Tables), formD = TForm.Load(columns[3].Tables);
            byte* a = columns[0].Genotypes, b = columns[1].Genotypes;
            byte* c = columns[2].Genotypes, d = columns[3].Genotypes;
            float* v = workingWeights.Pointer, vz = weightedResiduals.Pointer;
            TLanes ax = default, bx = default, cx = default, dx = default;
            for (nint i = rows.Start, end = rows.End; i < end; i += TLanes.Count)
            {
                TLanes xi = TLanes.Load(x + i);
                ax = TLanes.MultiplyAdd(formA.At(decoder.Codes(a, i), v + i, vz + i), xi, ax);
                bx = TLanes.MultiplyAdd(formB.At(decoder.Codes(b, i), v + i, vz + i), xi, bx);
                cx = TLanes.MultiplyAdd(formC.At(decoder.Codes(c, i), v + i, vz + i), xi, cx);
                dx = TLanes.MultiplyAdd(formD.At(decoder.Codes(d, i), v + i, vz + i), xi, dx);
            }

            TLanes.Sum(ax, bx, cx, dx, products);
        }

        [MethodImpl(Jit.InnerLoop)]
        public override void TwoByThree(
            PackedColumn* columns, RowRange rows, float* x, float* y, float* z, float* products)
        {
            TDecoder decoder = TDecoder.Create();
            TForm formA = TForm.Load(columns[0].Tables), formB = TForm.Load(columns[1].Tables);
            byte* a = columns[0].Genotypes, b = columns[1].Genotypes;
            float* v = workingWeights.Pointer, vz = weightedResiduals.Pointer;
            TLanes ax = default, bx = default, ay = default, by = default, az = default, bz = default;
            for (nint i = rows.Start, end = rows.End; i < end; i += TLanes.Count)
            {
                TLanes first = formA.At(decoder.Codes(a, i), v + i, vz + i);
                TLanes second = formB.At(decoder.Codes(b, i), v + i, vz + i);
                TLanes vector = TLanes.Load(x + i);
                ax = TLanes.MultiplyAdd(first, vector, ax);
                bx = TLanes.MultiplyAdd(second, vector, bx);
                vector = TLanes.Load(y + i);
                ay = TLanes.MultiplyAdd(first, vector, ay);
                by = TLanes.MultiplyAdd(second, vector, by);
                vector = TLanes.Load(z + i);
                az = TLanes.MultiplyAdd(first, vector, az);
                bz = TLanes.MultiplyAdd(second, vector, bz);
            }

            TLanes.Sum(ax, bx, ay, by, products);
            TLanes.Sum(az, bz, default, default, products + 4);
        }

        [MethodImpl(Jit.InnerLoop)]
        public override void AddFour(PackedColumn* columns, float* factors, RowRange rows, float* sums)
        {
            TDecoder decoder = TDecoder.Create();
            TForm formA = TForm.Load(columns[0].Tables), formB = TForm.Load(columns[1].Tables);
            TForm formC = TForm.Load(columns[2].Tables), formD = TForm.Load(columns[3].Tables);
            byte* a = columns[0].Genotypes, b = columns[1].Genotypes;
            byte* c = columns[2].Genotypes, d = columns[3].Genotypes;
            float* v = workingWeights.Pointer, vz = weightedResiduals.Pointer;
            TLanes timesA = TLanes.Repeat(factors[0]), timesB = TLanes.Repeat(factors[1]);
            TLanes timesC = TLanes.Repeat(factors[2]), timesD = TLanes.Repeat(factors[3]);
            for (nint i = rows.Start, end = rows.End; i < end; i += TLanes.Count)
            {
                TLanes sum = TLanes.Load(sums + i);
                sum = TLanes.MultiplyAdd(formA.At(decoder.Codes(a, i), v + i, vz + i), timesA, sum);
                sum = TLanes.MultiplyAdd(formB.At(decoder.Codes(b, i), v + i, vz + i), timesB, sum);
                sum = TLanes.MultiplyAdd(formC.At(decoder.Codes(c, i), v + i, vz + i), timesC, sum);
                TLanes.MultiplyAdd(formD.At(decoder.Codes(d, i), v + i, vz + i), timesD, sum).Store(sums + i);
            }
        }

        [MethodImpl(Jit.InnerLoop)]
        public override (double Sum, double Squares) Moments(in PackedColumn column, RowVector weights)
        {
            TDecoder decoder = TDecoder.Create();
            TForm form = TForm.Load(column.Tables);
            byte* genotypes = column.Genotypes;
            float* v = workingWeights.Pointer, vz = weightedResiduals.Pointer, w = weights.Pointer;
            float* sums = stackalloc float[4];
            double totalSum = 0, totalSquares = 0;
            for (int start = 0; start < weights.Length; start += BlockRows)
            {
                TLanes sum = default, squares = default;
                for (nint i = start, end = Math.Min(start + BlockRows, weights.Length); i < end; i += TLanes.Count)
                {
                    TLanes value = form.At(decoder.Codes(genotypes, i), v + i, vz + i);
                    TLanes weighted = value * TLanes.Load(w + i);
                    sum += weighted;
                    squares += weighted * value;
                }

                TLanes.Sum(sum, squares, default, default, sums);
                (totalSum, totalSquares) = (totalSum + sums[0], totalSquares + sums[1]);
            }

            return (totalSum, totalSquares);
        }
    }
}
