using System.Text;
using Hhc.Maps.Synthetic;
using Hhc.Planning;

namespace Hhc.Maps.Tests;

public sealed class FileTests : IDisposable
{
    private readonly Sketch sketch = new();

    public void Dispose() => sketch.Dispose();

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("<?xml version='1.0'?>\n<osm version='0.6'>", "osmium cat")]
    [InlineData("BZh91AY", "compressed")]
    [InlineData("\n<!DOCTYPE html>", "web page")]
    [InlineData("id,address\n", "not an OpenStreetMap extract")]
    public void A_foreign_file_is_refused_for_what_it_is(string text, string cause)
    {
        File.WriteAllBytes(sketch.Path, Encoding.UTF8.GetBytes(text));

        Assert.Contains(cause, Refusal());
    }

    [Fact]
    public void A_file_cut_off_anywhere_is_refused_and_leaves_nothing_behind()
    {
        new SyntheticTown(6).Save(sketch.Path);
        byte[] whole = File.ReadAllBytes(sketch.Path);
        for (int length = 20; length < whole.Length; length += 37)
        {
            File.WriteAllBytes(sketch.Path, whole[..length]);
            Assert.Contains("cut off", Refusal());
        }

        Assert.Single(sketch.Folder.GetFiles("*", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_changed_byte_in_a_block_is_noticed()
    {
        new SyntheticTown(6).Save(sketch.Path);
        byte[] bytes = File.ReadAllBytes(sketch.Path);
        bytes[500] ^= 0x10;
        File.WriteAllBytes(sketch.Path, bytes);

        Assert.Contains("damaged", Refusal());
    }

    [Fact]
    public void An_oversized_file_is_refused_before_it_is_read()
    {
        new SyntheticTown(6).Save(sketch.Path);
        using (FileStream file = File.OpenWrite(sketch.Path))
        {
            file.SetLength(3L << 30);
        }

        Assert.Contains("too large: it has 3,072 MB", Refusal());
    }

    [Fact]
    public void A_missing_file_and_a_map_without_roads_are_refused()
    {
        Assert.Equal("There is no such file.", Refusal());

        sketch.Way("waterway=river", (0, 0), (100, 0));
        sketch.Writer.Save(sketch.Path);
        Assert.Contains("no roads", Refusal());
    }

    [Fact]
    public void A_map_is_prepared_once_and_again_only_where_it_or_its_cache_has_changed()
    {
        new SyntheticTown(10).Save(sketch.Path);
        Assert.Equal(["Reading the map", "Preparing car routes"], Steps());
        Assert.Empty(Steps());

        string routes = Directory.GetFiles(sketch.Cache, "*.v1.car").Single();
        byte[] bytes = File.ReadAllBytes(routes);
        bytes[100] ^= 1;
        File.WriteAllBytes(routes, bytes);
        Assert.Equal(["Preparing car routes"], Steps());

        new SyntheticTown(11).Save(sketch.Path);
        Assert.Equal(2, Steps().Length);
    }

    [Fact]
    public void A_cache_that_cannot_be_written_names_the_setting()
    {
        new SyntheticTown(6).Save(sketch.Path);
        File.WriteAllText(sketch.Cache, "A file is in the way.");

        Assert.Contains("HHC_MAP_CACHE", Refusal());
    }

    private string Refusal() => Assert.Throws<MapException>(() => StreetMap.Open(sketch.Path, sketch.Cache)).Message;

    private string[] Steps()
    {
        List<string> steps = [];
        using StreetMap map = StreetMap.Open(sketch.Path, sketch.Cache, (step, _) => steps.Add(step));
        map.For(TravelMode.Car);
        return [.. steps.Distinct()];
    }
}
