using Hhc.Maps.Addresses;
using Hhc.Maps.Synthetic;

namespace Hhc.Maps.Tests;

public sealed class AddressTests(TwoTowns towns) : IClassFixture<TwoTowns>
{
    [Theory]
    [InlineData("12 North Main Street", "main")]
    [InlineData("12 N. MAIN ST., FAIRVIEW, IL 62701-1234", "main")]
    [InlineData("12 n main st fairview illinois 627011234 usa", "main")]
    [InlineData("N Main St 12, 62701 Fairview", "main")]
    [InlineData("12 N Main St Apt 4B, Fairview", "main")]
    [InlineData("12 N Main St #4", "main")]
    [InlineData("12 N Main St 4B Fairview IL", "main")]
    [InlineData("Apt. #4, 12 N Main St", "main")]
    [InlineData("12 N Main St, 2nd floor, rear\nFairview", "main")]
    [InlineData("12 N Main St, Bldg C, Ste 200", "main")]
    [InlineData("Sunrise Care Home, 12 N Main St, Fairview", "main")]
    [InlineData("c/o Jo Smith, 12 N Main St", "main")]
    [InlineData("12-a N Main St", "main a")]
    [InlineData("12 A North Main St", "main a")]
    [InlineData("12 S Main St", "south main")]
    [InlineData("14½ N Main St", "half")]
    [InlineData("300 West Twenty-First Street", "tiger")]
    [InlineData("300 W 21 St", "tiger")]
    [InlineData("7 5th Ave N.E., Fairview", "fifth")]
    [InlineData("Seven Fifth Av, NE", "fifth")]
    [InlineData("9 Lake View Ter, Fairview, IL 62701", "lake")]
    [InlineData("5 St. Marys Ct", "mary")]
    [InlineData("80 Dr. MLK, Jr. Blvd", "king")]
    [InlineData("1 North St", "north")]
    [InlineData("1 N St", "n")]
    [InlineData("15 W Ave, 62701", "west")]
    [InlineData("#100-61 Elm St", "suite")]
    [InlineData("4410 CR 12", "county")]
    [InlineData("4410 Co Rd 12", "county")]
    [InlineData("77 U.S. Hwy 51", "highway")]
    [InlineData("77 US-51", "highway")]
    [InlineData("n64w23760 Hill Dr", "grid")]
    [InlineData("20-26 Elm St", "range")]
    [InlineData("24 Elm St", "range")]
    [InlineData("44B Elm St", "list")]
    [InlineData("37-41 80th St", "queens")]
    [InlineData("Oberdorf 6", "hamlet")]
    [InlineData("900 Park Ln Lot 2", "lot 2")]
    [InlineData("10 Oak Ave, Fairview", "oak west")]
    [InlineData("10 Oak Ave, 62701", "oak west")]
    [InlineData("10 Oak Ave St Clair", "oak east")]
    [InlineData("10 Oak Ave, 2139", "oak east")]
    [InlineData("Bühelstr. 21a", "umlaut")]
    [InlineData("Bu\u0308hel Straße 21 A", "umlaut")]
    [InlineData("BUEHELSTRASSE NR. 21a, 2. OG links", "umlaut")]
    [InlineData("21a Buhelstrasse", "umlaut")]
    [InlineData("Bühelstrasse 21a/3", "umlaut")]
    [InlineData("Bödastrasse 2", "böda")]
    [InlineData("St. Florinsgasse 5", "sankt")]
    [InlineData("P.zza Giuseppe Verdi, 8", "piazza")]
    [InlineData("2 Quay Street", "building")]
    public void An_address_is_found_as_people_type_it(string typed, string house)
    {
        Lookup lookup = towns.Find(typed);

        Assert.Equal(house, lookup.Found is { } found ? towns.NameOf(found) : lookup.Remark);
    }

    [Theory]
    [InlineData("10 Oak Ave", "several places", "oak west", "oak east")]
    [InlineData("900 Park Lane", "several places", "lot 1", "lot 2")]
    [InlineData("Bodastrasse 2", "several places", "boda", "böda")]
    [InlineData("12 Main St", "no street", "main", "south main")]
    [InlineData("12 N Main", "no street", "main")]
    [InlineData("12 N Main Ave", "no street", "main")]
    [InlineData("12 N Mian St", "no street", "main")]
    [InlineData("Piazza Verdi 8", "no street", "piazza")]
    [InlineData("13 N Main St", "not this number", "main")]
    [InlineData("12B N Main St", "not this number", "main")]
    [InlineData("14 N Main St", "not this number", "half")]
    [InlineData("23 Elm St", "not this number", "range")]
    [InlineData("39 80th St", "not this number", "queens")]
    [InlineData("Bühelstrasse 21", "not this number", "umlaut")]
    [InlineData("12 N Main St, Saint Clair", "does not agree", "main")]
    [InlineData("12 N Main St, Chicago", "does not agree", "main")]
    [InlineData("12 N Main St, Chicago, IL 62701", "does not agree", "main")]
    [InlineData("12 N Main St, Fairview, IL 62702", "does not agree", "main")]
    [InlineData("12 N Main St, Fairview, OH", "does not agree", "main")]
    [InlineData("12 N Main St NE", "does not agree", "main")]
    [InlineData("9 Lakeview Terrace, 90210", "does not agree", "lake")]
    [InlineData("50 Mill Rd, Saint Clair", "does not agree", "mill")]
    [InlineData("3 S Park St", "no street")]
    [InlineData("4410 County Road 13", "no street")]
    [InlineData("300 W 22nd St", "no street")]
    [InlineData("North Main Street", "no house number")]
    [InlineData("PO Box 12, Fairview", "no street")]
    [InlineData(" ,-#", "no house number")]
    public void An_address_in_doubt_is_never_guessed(string typed, string why, params string[] candidates)
    {
        Lookup lookup = towns.Find(typed);

        Assert.Null(lookup.Found);
        Assert.Contains(why, lookup.Remark);
        Assert.Subset(lookup.Candidates.Select(towns.NameOf).ToHashSet(), candidates.ToHashSet());
    }

    [Fact]
    public void A_candidate_is_written_so_that_typing_it_finds_it()
    {
        Candidate[] candidates = [.. towns.Find("10 Oak Ave").Candidates, .. towns.Find("900 Park Ln").Candidates];

        Assert.Equal(candidates, candidates.Select(one => towns.Find(one.Address).Found));
    }

    [Fact]
    public void An_address_with_no_town_gets_a_remark_where_another_town_has_the_street()
    {
        Assert.Contains("Saint Clair has a street of that name", towns.Find("50 Mill Rd").Remark);
        Assert.Null(towns.Find("50 Mill Rd, Fairview").Remark);
    }

    [Fact]
    public void No_jumble_of_words_and_marks_breaks_the_search()
    {
        string[] pieces = ["12", "N", "Main", "St", ",", "-", "/", "#", " ", " ", "th", "ieth", "'", "Apt", "٣", "😀",
            "0", "99999999999"];
        var random = new Random(3);
        for (int round = 0; round < 3000; round++)
        {
            Lookup lookup = towns.Find(string.Concat(random.GetItems(pieces, random.Next(16))));
            Assert.True(lookup.Found is not null || lookup.Remark is not null);
        }
    }

    [Fact]
    public void Every_house_of_the_synthetic_town_is_found_in_its_own_town()
    {
        using var sketch = new Sketch();
        SyntheticTown town = new SyntheticTown(12).Save(sketch.Path);

        Assert.All(town.Addresses, one => Assert.Equal(one.Spot, sketch.Map.Addresses.Find(one.Address).Found?.Spot));
    }
}
