"""The titles under which people keep each field of an order or a vehicle."""

# The usual names of each field, most telling first, as `name_key` reduces them.
ORDER_NAMES = {
    "id": "id orderid ordernumber orderno ordernr order requestid jobid deliveryid shipmentid "
    "taskid reference ref request job uniquekey",
    "placed": "placed placedat timeplaced placedtime orderplaced orderedat ordered ordertime "
    "orderdatetime ordertimestamp createdat created createdtime creationtime receivedat received "
    "requestedat requesttime bookedat reveal revealtime releasetime release timestamp datetime "
    "time arrivaltime arrival",
    "date": "date orderdate dateplaced placedon createddate createdon",
    "day": "day workday workingday deliverydate deliveryday servicedate shiftdate",
    "latitude": "latitude lat deliverylatitude deliverylat dropofflatitude dropofflat",
    "longitude": "longitude lon lng long deliverylongitude deliverylon deliverylng "
    "dropofflongitude dropofflon dropofflng",
    "x": "x xcoord xcoordinate easting",
    "y": "y ycoord ycoordinate northing",
    "place": "place placeid location locationid locationindex matrixindex label node site stop "
    "address customer customerid",
    "opens": "opens open windowstart windowopen windowopens windowfrom timewindowstart twstart "
    "twopen twearly earliest earliesttime earlieststart readytime ready notbefore slotstart "
    "deliverafter deliverfrom starttime start from",
    "closes": "closes close windowend windowclose windowcloses windowto timewindowend twend "
    "twclose twlate latest latesttime lateststart deadline duetime dueat due duedate notafter "
    "slotend deliverby deliverbefore endtime end until to",
    "window": "window timewindow deliverywindow slot timeslot",
    "service": "service servicetime serviceduration stoptime dwelltime dwell duration",
    "demand": "demand quantity qty load weight volume size parcels packages units",
}
FLEET_NAMES = {
    "id": "id vehicleid vehicle van vanid truck plate name driver",
    "count": "count",
    "day": "date shiftdate workdate day days weekday weekdays workday workingday workingdays",
    "latitude": "latitude lat startlatitude startlat depotlatitude depotlat",
    "longitude": "longitude lon lng long startlongitude startlon startlng depotlongitude "
    "depotlon depotlng",
    "x": "x startx depotx",
    "y": "y starty depoty",
    "place": "place startplace startlocation location depot base",
    "end_latitude": "endlatitude endlat",
    "end_longitude": "endlongitude endlon endlng",
    "end_x": "endx",
    "end_y": "endy",
    "end_place": "endplace endlocation enddepot",
    "shift": "shift hours workinghours",
    "ready": "ready shiftstart shiftfrom starttime availablefrom twstart opens start from",
    "closes": "closes shiftend shiftto endtime availableuntil twend end until to",
    "capacity": "capacity cap maxload payload",
}
