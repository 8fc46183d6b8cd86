#define BOOST_TEST_MODULE pnx
#include <boost/test/unit_test.hpp>
