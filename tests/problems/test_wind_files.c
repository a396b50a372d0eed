#include "support/support.h"

#include "problems/wind/site.h"
#include "problems/wind/turbine.h"
#include "problems/wind/wind.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

static Arena arena;
static Account account;
static mbqp_message message;

static void free_arena(void)
{
    arena_free(&arena);
}

static Source source_of(const char *text)
{
    return (Source){"file.csv", text, strlen(text)};
}

static mbqp_error read_wind(Source source, WindChoice choice, WindFile *file)
{
    Budget budget = budget_unlimited(&account);
    return wind_read(&arena, source, choice, &budget, file, &message);
}

static void assert_refused(mbqp_error error, const char *cause)
{
    ck_assert_int_eq(error, MBQP_ERROR_MALFORMED);
    ck_assert_msg(strstr(message.text, cause), "'%s' lacks '%s'", message.text, cause);
}

/* Each holds 7.5 m/s from 90° and 10 m/s from 270°. */
static const struct {
    const char *text;
    double height;
    int missing;
} same_wind[] = {
    {"speed,direction\n7.5,90\n10,270\n", 0, 0},
    {"\xEF\xBB\xBFWind Direction;Wind Speed\r\n90;7,5\r\n;\r\n270;10", 0, 0},
    {"Wind speed, wind direction\nMast 3, 2024\n\ntime\tWD\tWS\n1\t90\t7.5\n2\t270\t10\n3\t\t4\n", 0, 1},
    {"sep=,\n\"Speed\",\"Dir\"\n\"7,50\",\"90\"\n\"10,00\",\"270\"\n#N/A,3\nTotal,360\n", 0, 1},
    {"WindSpeed (km/h),WindDir\n27,E\n36,W\n", 0, 0},
    {"speed_kmh|direction\n27|90°\n36|-90°\n", 0, 0},
    {"speed,direction\nkm/h,deg\n27,90\n36,270\n", 0, 0},
    {"speed [m s-1]   direction [rad]\n7.5 1.5707963267949\n10 4.71238898038469\n", 0, 0},
    {"Wind speed  Wind direction\n7.5 90\n10 270\n", 0, 0},
    {"ws,wd\n7.5,90\nws,wd\n# a second file\n10,270\n-999,20\n5,9999\nNaN,1\nEnd of file\n", 0, 3},
    {"#YY  MM DD hh mm WDIR WSPD GST MWD\n#yr  mo dy hr mn degT m/s  m/s degT\n"
     "2020 01 01 00 00  90  7.5  9.0 10\n2020 01 01 01 00 999 99.0 99.0 10\n"
     "2020 01 01 02 00  MM  3.0  9.0 10\n2020 01 01 03 00 270 10.0 12.0 10\n",
     0, 2},
    {"1,city,state,country,2013,40.8,-124.6,0,1,2\nSource\nTemperature,Speed,Direction,Speed,Direction\n"
     "C,m/s,Degrees,m/s,Degrees\n80,80,80,100,100\n5,1,2,7.500,90\n5,3,4,10.000,270\n",
     100, 0},
    {"SiteID,1,Longitude,-78.4\nYear,wind direction at 80m (deg),wind speed at 10m (m/s),"
     "wind speed at 80m (m/s),wind direction at 10m "
     "(deg)\n2014,90,1,7.5,2\n2014,270,1,10,2\n2014,1,1,N/A,2\n",
     80, 1},
    {"latitude,longitude\n44.0,-95.1\n\ntime,wind_gusts_10m (km/h),wind_speed_10m (km/h),wind_direction_10m "
     "(°)\n"
     "2023-01-01T00:00,50,27.0,90\n2023-01-01T01:00,50,36.0,270\n",
     0, 0},
    {"Spd80m Std,Spd80m Max,Spd80m Avg,Dir78m\n1,20,7.5,90\n1,20,10,270\n", 80, 0},
    {"ws,wd,freq_val\n7.5,90,0.2\n10,270,0.2\n", 0, 0},
};

START_TEST(every_spelling_gives_the_same_wind)
{
    WindFile file;
    mbqp_error error = read_wind(source_of(same_wind[_i].text), (WindChoice){same_wind[_i].height}, &file);
    ck_assert_msg(!error, "%s", message.text);
    ck_assert_int_eq(file.wind.count, 2);
    ck_assert_int_eq(file.missing, same_wind[_i].missing);
    for (int m = 0; m < 2; m++) {
        assert_close(file.wind.scenarios[m].speed, m ? 10 : 7.5, 1e-12);
        assert_close(file.wind.scenarios[m].direction, m ? 270 : 90, 1e-12);
        assert_close(file.wind.scenarios[m].probability, 0.5, 0);
    }
}
END_TEST

static const struct {
    const char *text;
    double height;
    const char *cause;
} bad_wind[] = {
    {"", 0, "file.csv"},
    {"7.5,90\n10,270\n", 0, "found no header"},
    {"ws100,ws10,wd100,wd10\n1,2,3,4\n", 80,
     "file.csv:1: there is no wind speed at 80 m; the heights are 10, 100 m"},
    {"ws100,ws10,wd100,wd10\n1,2,3,4\n", 0, "--height"},
    {"speed,direction\n7.5,90\n7.5.1,90\n", 0, "file.csv:3: '7.5.1' in the column 'speed'"},
    {"speed,direction\n7,5,90\n", 0, "decimal commas"},
    {"speed,direction\n7.5,90\n8.", 0, "cut short"},
    {"time speed direction\n1 7.5 90\n2 90\n3 4 5\n", 0, "file.csv:3: the row has 2 cells"},
    {"speed\tdirection\n7,500\t90\n", 0, "may be 7.5 or 7500"},
    {"speed (Bft),direction\n4,90\n", 0, "unit"},
    {"speed [c m/s],direction\n4,90\n", 0, "unit"},
    {"speed 1,speed 2,direction\n4,5,90\n", 0, "--speed-column"},
    {"speed,direction\n4,720\n", 0, "no direction"},
    {"speed,direction\nN/A,90\n", 0, "no row"},
    {"ws,wd,freq\n5,90,0\n", 0, "frequencies"},
    {"ws,wd,freq\n5,90,-1\n", 0, "'freq' needs a number"},
    {"direction,A\n0,8\n", 0, "Weibull"},
};

START_TEST(a_bad_wind_file_is_refused_with_its_cause)
{
    WindFile file;
    assert_refused(read_wind(source_of(bad_wind[_i].text), (WindChoice){bad_wind[_i].height}, &file),
                   bad_wind[_i].cause);
}
END_TEST

START_TEST(the_user_may_name_the_columns)
{
    WindFile file;
    WindChoice choice = {.speed_heading = "nopeus (kn)", .direction_heading = "Suunta"};
    assert_ok(read_wind(source_of("speed,Nopeus (kn),suunta\n1,10,90\n"), choice, &file));
    assert_close(wind_mean_speed(&file.wind), 18520.0 / 3600, 1e-12);
}
END_TEST

START_TEST(a_weibull_rose_has_the_mean_of_its_sectors)
{
    WindFile file;
    assert_ok(
        read_wind(source_of("sector,frequency,A,k\n0,75%,8,2\n180,25%,11,3\n"), (WindChoice){0}, &file));
    assert_close(wind_mean_speed(&file.wind), 0.75 * 8 * tgamma(1.5) + 0.25 * 11 * tgamma(4.0 / 3), 1e-4);
}
END_TEST

START_TEST(a_turbine_table_is_interpolated)
{
    const char *tables[] = {
        "Wind Speed [m/s],Power [kW],Cp [-],Thrust [kN],Ct [-]\n4,100,1,9,0.8\n12,2100,1,9,0.4\n",
        "C_T;Power (MW);Speed\n0,4;2,1;12\n0,8;0,1;4\n0;0;12\n",
        "speed,power,thrust coefficient\n4,100,80%\n12,\"2,100.0\",0.4\n"};
    Budget budget = budget_unlimited(&account);
    Turbine turbine;
    assert_ok(turbine_read(&arena, source_of(tables[_i]), &budget, &turbine, &message));
    assert_close(turbine_at(&turbine, 6).power, 600, 1e-12);
    assert_close(turbine_at(&turbine, 6).thrust, 0.7, 1e-12);
    assert_close(turbine_at(&turbine, 12).power, 2100, 1e-12);
    assert_close(turbine_at(&turbine, 3.9).power + turbine_at(&turbine, 12.1).power, 0, 0);
    assert_refused(turbine_read(&arena, source_of("speed,power\n4,1\n5,2\n"), &budget, &turbine, &message),
                   "Ct");
}
END_TEST

START_TEST(places_are_read_with_or_without_a_header)
{
    const char *lists[] = {"1500,-20.5\n0,0\n", "# corners\n1500 -20,5\n0 0\n",
                           "Name;Northing (km);Easting (km)\n\"A \"\"1\"\"; b\";-0,0205;1,5\n#2;0;0\n"};
    Budget budget = budget_unlimited(&account);
    Places places;
    assert_ok(places_read(&arena, source_of(lists[_i]), &budget, &places, &message));
    ck_assert_int_eq(places.count, 2);
    assert_close(places.at[0].x, 1500, 1e-12);
    assert_close(places.at[0].y, -20.5, 1e-12);
    ck_assert_pstr_eq(places.at[0].name, _i == 2 ? "A \"1\"; b" : NULL);
    assert_refused(places_read(&arena, source_of("lon,lat\n8.1,55.2\n"), &budget, &places, &message),
                   "metres");
    assert_refused(places_read(&arena, source_of("x,y\n1,2\n3,\n"), &budget, &places, &message),
                   "file.csv:3");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, free_arena);
    tcase_add_loop_test(tests, every_spelling_gives_the_same_wind, 0, COUNT_OF(same_wind));
    tcase_add_loop_test(tests, a_bad_wind_file_is_refused_with_its_cause, 0, COUNT_OF(bad_wind));
    tcase_add_test(tests, the_user_may_name_the_columns);
    tcase_add_test(tests, a_weibull_rose_has_the_mean_of_its_sectors);
    tcase_add_loop_test(tests, a_turbine_table_is_interpolated, 0, 3);
    tcase_add_loop_test(tests, places_are_read_with_or_without_a_header, 0, 3);
}
