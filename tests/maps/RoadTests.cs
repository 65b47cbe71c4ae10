using Hhc.Maps.Pbf;
using Hhc.Planning;
using static Hhc.Planning.TravelMode;

namespace Hhc.Maps.Tests;

public sealed class RoadTests : IDisposable
{
    private const string Street = "highway=residential";

    private readonly Sketch map = new();

    public void Dispose() => map.Dispose();

    [Theory]
    [InlineData(Street, Car, 25)]
    [InlineData("highway=primary", Car, 65)]
    [InlineData("highway=primary|maxspeed=50", Car, 40)]
    [InlineData("highway=residential|maxspeed=25 mph", Car, 32.19)]
    [InlineData("highway=primary|maxspeed=IT:urban", Car, 40)]
    [InlineData("highway=primary|maxspeed=signals", Car, 65)]
    [InlineData("highway=primary|maxspeed=0", Car, 65)]
    [InlineData("highway=primary|maxspeed=90|maxspeed:forward=30", Car, 24)]
    [InlineData("highway=primary|surface=gravel", Car, 40)]
    [InlineData("highway=primary", Bike, 15)]
    [InlineData("highway=footway", Bike, 4)]
    [InlineData("highway=footway|bicycle=yes", Bike, 15)]
    [InlineData("highway=residential|oneway=-1", Bike, 4)]
    [InlineData("highway=residential|oneway=-1|oneway:bicycle=no", Bike, 15)]
    [InlineData("highway=residential|oneway=-1", Foot, 5)]
    public void Speed_follows_the_tags(string tags, TravelMode mode, double kmh)
    {
        map.Way(tags, (0, 0), (1200, 0));

        Assert.Equal(60 / kmh, map.Leg((100, 20), (1100, -20), mode).Minutes, 0.005);
    }

    [Theory]
    [InlineData(Street, 200, 200, 200)]
    [InlineData("highway=residential|oneway=-1", 2200, 200, 200)]
    [InlineData("highway=residential|access=no", 2200, 2200, 2200)]
    [InlineData("highway=residential|access=no|foot=yes", 2200, 2200, 200)]
    [InlineData("highway=residential|access=no|motorcar=yes", 200, 2200, 2200)]
    [InlineData("highway=residential|access=private", 2200, 2200, 2200)]
    [InlineData("highway=residential|motor_vehicle=destination", 2200, 200, 200)]
    [InlineData("highway=motorway", 200, 2200, 2200)]
    [InlineData("highway=steps", 2200, 200, 200)]
    [InlineData("highway=construction", 2200, 2200, 2200)]
    public void A_bridge_serves_those_who_may_cross_it(string tags, int car, int bike, int foot)
    {
        map.Way(Street, (100, 0), (0, 0), (0, 1000), (200, 1000), (200, 0));
        map.Way(tags, (100, 0), (200, 0));

        Assert.Equal([car, bike, foot], new[] { Car, Bike, Foot }.Select(mode => map.Metres((0, 0), (200, 0), mode)));
    }

    [Theory]
    [InlineData("barrier=bollard", 2200, 200)]
    [InlineData("barrier=gate", 200, 200)]
    [InlineData("barrier=gate|access=private", 2200, 200)]
    [InlineData("barrier=gate|access=no", 2200, 2200)]
    public void A_barrier_stops_whom_it_is_meant_to(string tags, int car, int foot)
    {
        map.Node((100, 0), tags);
        map.Way(Street, (0, 0), (100, 0), (200, 0));
        map.Way(Street, (0, 0), (0, 1000), (200, 1000), (200, 0));
        map.Way(Street, (0, 0), (0, -100));

        Assert.Equal(car, map.Metres((0, 0), (200, 0)));
        Assert.Equal(foot, map.Metres((0, 0), (200, 0), Foot));
    }

    [Fact]
    public void A_private_street_leads_to_its_own_doors()
    {
        map.Way(Street, (0, 0), (500, 0));
        map.Way(Street + "|access=private", (500, 0), (500, 400));

        Assert.Equal(700.0 / 25_000 * 60, map.Leg((100, 0), (510, 300)).Minutes, 0.01);
    }

    [Fact]
    public void Going_back_along_a_one_way_street_means_going_round()
    {
        map.Way(Street + "|oneway=yes", (0, 0), (400, 0));
        map.Way(Street, (400, 0), (400, 300), (0, 300), (0, 0));

        Assert.Equal(200, map.Metres((100, 0), (300, 0)));
        Assert.Equal(1200, map.Metres((300, 0), (100, 0)));
    }

    [Theory]
    [InlineData("restriction=no_left_turn", false, 1000)]
    [InlineData("restriction=only_straight_on", true, 1000)]
    [InlineData("restriction=no_left_turn|except=psv;motorcar", false, 200)]
    [InlineData("restriction:hgv=no_left_turn", false, 200)]
    public void A_banned_turn_sends_cars_round_the_block(string tags, bool namesTheWayAhead, int metres)
    {
        long south = map.Way(Street, (0, -300), (0, 0)), west = map.Way(Street, (0, 0), (-300, 0));
        long north = map.Way(Street, (0, 0), (0, 200));
        map.Way(Street, (0, 200), (-300, 200), (-300, 0));
        map.Restrict(tags, south, new(ElementKind.Node, map.Node((0, 0)), "via"), namesTheWayAhead ? north : west);

        Assert.Equal(metres, map.Metres((0, -100), (-100, 0)));
        Assert.Equal(200, map.Metres((-100, 0), (0, -100)));
        Assert.Equal(200, map.Metres((0, -100), (-100, 0), Bike));
    }

    [Fact]
    public void A_ban_through_a_way_binds_only_those_who_come_from_its_start()
    {
        const string OneWay = Street + "|oneway=yes";
        long up = map.Way(OneWay, (0, -300), (0, 0)), across = map.Way(Street, (0, 0), (-50, 0));
        long down = map.Way(OneWay, (-50, 0), (-50, -300), (0, -300));
        map.Way(OneWay, (0, 0), (0, 400), (-50, 400), (-50, 0));
        map.Way(Street, (0, 0), (300, 0));
        map.Way(Street, (0, -300), (0, -400));
        map.Restrict("restriction=no_u_turn", up, new(ElementKind.Way, across, "via"), down);

        Assert.Equal(250, map.Metres((100, 0), (-50, -100)));
        Assert.InRange(map.Metres((0, -100), (-50, -100)), 850, 1050);
    }

    [Theory]
    [InlineData("route=ferry|duration=00:20|motor_vehicle=yes", 20.48, 22.4)]
    [InlineData("route=ferry|duration=PT1H|foot=yes", double.PositiveInfinity, 62.4)]
    [InlineData("route=ferry", 36.48, 38.4)]
    [InlineData("waterway=river", double.PositiveInfinity, double.PositiveInfinity)]
    public void An_island_is_reached_by_ferry_or_not_at_all(string tags, double car, double foot)
    {
        map.Way(Street, (-2000, 0), (0, 0));
        map.Way(tags, (0, 0), (3000, 0));
        map.Way(Street, (3000, 0), (3300, 0));

        Assert.Equal(car, map.Leg((-100, 0), (3100, 0)).Minutes, 0.01);
        Assert.Equal(foot, map.Leg((-100, 0), (3100, 0), Foot).Minutes, 0.01);
    }

    [Fact]
    public void A_place_beside_a_stray_road_or_a_motorway_gets_the_street_and_one_far_from_all_is_off_the_map()
    {
        map.Way(Street, (0, 0), (1000, 0));
        map.Way("highway=service", (400, 80), (500, 80));
        map.Way("highway=motorway|oneway=no", (1000, 0), (1000, -90), (0, -90), (0, 0));

        Assert.Equal(350, map.Metres((100, 0), (450, 85)));
        Assert.Equal(350, map.Metres((100, 0), (450, -85)));
        Assert.Equal(1900, map.Map.For(Car).MetresToRoad(Sketch.At((500, 1980)))!.Value, 81.0);
        Assert.Null(map.Map.For(Car).MetresToRoad(Sketch.At((500, 2200))));
        Assert.Equal(double.PositiveInfinity, map.Metres((100, 0), (500, 2200)));
    }

    [Fact]
    public void A_road_that_leaves_the_extract_is_not_joined_across_the_gap()
    {
        map.Writer.Way([map.Node((0, 0)), map.Node((500, 0)), 999, map.Node((2000, 0)), map.Node((2400, 0))], Street);

        Assert.Equal(300, map.Metres((100, 0), (400, 0)));
        Assert.Equal(double.PositiveInfinity, map.Metres((100, 0), (2200, 0)));
    }
}
